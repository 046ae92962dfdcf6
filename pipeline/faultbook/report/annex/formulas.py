"""The formulas as the report prints them. They are the same in every language."""

RATE = "λ = n / T;   χ²(α/2; 2n) / 2T ≤ λ ≤ χ²(1 − α/2; 2n + 2) / 2T"
HEADLINE = {
    "hazard": "H = K_AM · λ_o · (P_p + P_z) + P_p · λ_oq · (K_AM + K_ZM)",
    "k_h": "K_h = K_HM + P_o · (K_AM + K_ZM)",
    "k_a": "K_a = (P_p + P_z) · (K_AM + K_ZM)",
}
MACHINE = [
    "K_AM = μ · μ_d / D;   K_ZM = λ · μ_d / D;   K_HM = λ_o · μ / D",
    "D = μ · μ_d + λ · μ_d + λ_o · μ;   λ = λ_z + λ_o",
]
OPERATOR = [
    "P_z = P_p · λ_zq / μ_zq;   P_o = P_p · λ_oq / μ_oq",
    "P_p = 1 / (1 + λ_zq / μ_zq + λ_oq / μ_oq)",
]
_UP_TIME = "c = u · (1 + (λ_z + n_o / T) / μ)"
ASSUMED = [
    f"λ_o = c · max(n_o, n_z · (1 − p) / p) / T;   {_UP_TIME}",
    "λ_oq = max(n_oq, n_zq · (1 − p_q) / p_q) / T_q",
]
ALONE = [f"λ_o = c · n_o / T;   {_UP_TIME}", "λ_oq = n_oq / T_q"]
WITH_VOTED = ["H_s = H + H_v;   K_hs = K_h + K_a · K_hv"]
TMR = [
    "MTTF = (N + 5) / 6λ;   H = 1 / MTTF;   K_h = 6 / (N² + 3N + 6)",
    "N = 1 / (λ · (T_d + T_y))",
]
FATIGUE = ["τ = max(0, ln(λ · t / −ln(1 − r)) / ν);   λ = λ_oq · exp(ν · τ₀)"]
ERGATIC = ["Q(t) = 1 − exp(−Λ · t);   Q = 1 − E[exp(−Λ · max(0, R − T))]"]
FLOW = ["Q(τ) = 1 − exp(−τ · Σ ω · Q_k)"]
