"""The tails of the gamma distribution, and their derivatives by the shape, which SciPy lacks.

With shape k, and r the time over the mean, put x = k r. A tail is the density f of ln t times a
factor, and both are differentiated by ln k at a fixed r.

- For a small x the lower tail is f Σ x^j / (k (k+1) … (k+j)), over j ≥ 0 (NIST DLMF, 8.7.1).
- Beyond, the tail that leads away from the mean is f ∫ exp(−φ) ds over s > 0, where
  φ = x (exp(±s) − 1) ∓ k s. As φ is proportional to k, the derivatives are moments of φ.

Finite differences would magnify the last digits, which differ between computers.
"""

import numpy as np
from scipy import special

from faultbook.fit.distributions.sample import Flags, Floats

# Up to this x, these terms of the series give sixteen digits at any shape.
_SERIES_TO = 8.0
_ORDERS = np.arange(42.0)[:, None]
_LARGEST_BASE = 1e4  # its powers are finite
_SERIES_FROM_SIZE = 1000
_REACH = 38.0  # of φ: exp(−38) is below the last digit
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def log_upper(shape: Floats, ratio: Floats) -> Floats:
    """Return the logarithm of the share of the distribution above `ratio` times its mean."""
    x = shape * ratio
    if x.size < _SERIES_FROM_SIZE:
        return _from_scipy(np.broadcast_to(shape, x.shape), x)
    # On a batch, the series is much quicker than SciPy.
    near, total = np.minimum(x, _SERIES_TO), np.zeros_like(x)
    for coefficient in np.cumprod(1 / (_ORDERS + shape), axis=0)[::-1]:
        total *= near
        total += coefficient
    lower = total * np.exp(shape * np.log(near) - near - special.gammaln(shape))
    result: Floats = np.log1p(-lower)
    rest = (x > _SERIES_TO) | (lower > 0.999)
    result[rest] = _from_scipy(np.broadcast_to(shape, x.shape)[rest], x[rest])
    return result


def upper(y: Floats, theta: Floats) -> Floats:
    """Return the share above exp(y), for a column of y and a row of thetas."""
    log_mean, log_shape = theta
    shape, log_x = np.exp(log_shape), y + (log_shape - log_mean)
    x = np.exp(log_x)
    powers, coefficients, beyond = _series(y, theta, x)
    density = np.exp(shape * log_x - x - special.gammaln(shape))
    lower = density * np.einsum("jn,js->ns", powers, coefficients)
    lower[beyond] = special.gammainc(shape[beyond.nonzero()[1]], x[beyond])
    return np.asarray(1 - lower)


def log_upper_by_shape(y: Floats, theta: Floats, density: Floats) -> Floats:
    """Return ln S with its first and second derivatives by ln k, from the same three of ln f."""
    log_mean, log_shape = theta
    k, d = np.exp(log_shape), y - log_mean
    powers, coefficients, beyond = _series(y, theta, k * np.exp(d))
    part = _ORDERS / (_ORDERS + k)
    slope, curvature = part.cumsum(axis=0) - 1, (part * (part - 1)).cumsum(axis=0)
    weights = coefficients * np.array([np.ones_like(slope), slope, slope * slope + curvature])
    # einsum, unlike a matrix product, adds in one order whatever the number of threads.
    sums = np.einsum("jn,mjs->msn", powers, weights).transpose(0, 2, 1)
    if beyond.any():
        sums[:, beyond] = _integrals(k[beyond.nonzero()[1]], d[beyond])
    factor, by_shape, by_shape_twice = sums
    first = by_shape / factor
    tail: Floats = density + np.array([np.log(factor), first, by_shape_twice / factor - first**2])
    log_tail, tail_slope, tail_curvature = tail
    lower = np.exp(log_tail)
    odds = lower / (lower - 1)
    first = odds * tail_slope
    rest = np.array([np.log1p(-lower), first, odds * tail_curvature + first * (tail_slope - first)])
    return np.where(beyond & (d > 0), tail, rest)


def _series(y: Floats, theta: Floats, x: Floats) -> tuple[Floats, Floats, Flags]:
    """Return the terms, as a factor for each y and one for each theta, and where they fail."""
    log_mean, log_shape = theta
    shape, log_rate = np.exp(log_shape), log_shape - log_mean
    greatest = np.fmax.reduce(log_rate)
    base = np.exp(y + greatest)
    powers = np.empty((len(_ORDERS), len(y)))
    powers[0], powers[1], done = 1, np.minimum(base[:, 0], _LARGEST_BASE), 2
    while done < len(powers):  # by doubling, which is quicker than cumprod
        more = min(done - 1, len(powers) - done)
        np.multiply(powers[1 : more + 1], powers[done - 1], out=powers[done : done + more])
        done += more
    factors = 1 / (_ORDERS + shape)
    factors[1:] *= np.exp(log_rate - greatest)
    # A small shape leaves so little above x that 1 less the series would lose digits sooner.
    beyond = (x > np.minimum(_SERIES_TO, 3 + 5 * shape)) | (base > _LARGEST_BASE)
    return powers, factors.cumprod(axis=0), beyond


def _integrals(k: Floats, d: Floats) -> Floats:
    """Integrate exp(−φ) and its two derivatives by Gauss-Legendre, where d = ln r."""
    x, slope, above = k * np.exp(d), np.abs(k * np.expm1(d)), d > 0
    # φ is at least slope·s + x s²/2 above the mean, and slope·s + x s²/(2 + s) below it.
    linear = np.where(above, slope, slope - _REACH / 2)
    end = 2 * _REACH / (linear + np.sqrt(linear**2 + 2 * _REACH * np.where(above, x, k)))
    s = np.where(above, end, -end)[:, None] * ((_NODES + 1) / 2)
    phi = x[:, None] * (np.expm1(s) - s) + slope[:, None] * np.abs(s)
    mass = np.exp(-phi)
    moments = np.array([mass, -phi * mass, phi * (phi - 1) * mass])
    return np.asarray(np.einsum("mnq,q->mn", moments, _WEIGHTS) * (end / 2))


def _from_scipy(k: Floats, x: Floats) -> Floats:
    # gammainc is several times quicker than gammaincc, and as good outside the upper tail.
    lower = special.gammainc(k, x)
    result: Floats = np.log1p(-lower)
    tail = lower > 0.99
    result[tail] = np.log(special.gammaincc(k[tail], x[tail]))
    far = (result < -600) & np.isfinite(x)
    if far.any():  # the share itself would underflow
        k, x = k[far], x[far]
        factor, _, _ = _integrals(k, np.log(x / k))
        result[far] = k * np.log(x) - x - special.gammaln(k) + np.log(factor)
    return result
