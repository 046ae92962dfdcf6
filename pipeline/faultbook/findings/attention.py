"""Which stations stand out, and why each needs attention."""

from msgspec.structs import replace

from faultbook.findings.gate import Gate, Subject
from faultbook.results.fitted import StationFit
from faultbook.results.network import Standing
from faultbook.results.safety import Attention, History, Window


def judge_standing(fit: StationFit, gate: Gate, significance: float) -> Standing:
    """Flag the station for each test in which it is worse beyond chance."""
    standing, subject = fit.analysis.standing, Subject("flag", [fit.station])
    flags = [
        flag
        for flag, q_value in standing.worse_q_values.items()
        if gate.judge_excess(subject, q_value, significance)[0]
    ]
    return replace(standing, flags=flags)


def list_attention(
    quarter: Window, history: History, standing: Standing, errors_rising: bool
) -> list[Attention]:
    """List what calls for attention at a station, most serious first."""
    mmi, tmr, flags = history.mmi, history.tmr, standing.flags
    verdicts = [mmi.verdict, mmi.logs_alone.verdict, mmi.coupled.verdict]
    verdicts += [] if tmr.what_if else [tmr.safety.verdict, tmr.logs_alone.verdict]
    available = mmi.availability_verdict
    reasons: dict[Attention, bool] = {
        "dangerous_event": quarter.machine.dangerous + quarter.operator.dangerous > 0,
        "thr_missed": any(verdict and verdict.status == "missed" for verdict in verdicts),
        "availability_missed": available is not None and available.status == "missed",
        "worsening": "worsening" in flags,
        "worse_period": "worse_period" in flags,
        "errors_worsening": errors_rising,
        "high_rate": "high_rate" in flags,
        "rest_short": history.fatigue.allowed_risk_stated and history.fatigue.status == "missed",
    }
    return [reason for reason, holds in reasons.items() if holds]
