"""The report's equations by their numbers, in the notation of `mathml`."""

# ruff: noqa: RUF001

EQUATIONS: dict[str, tuple[str, ...]] = {
    "II-3": (
        r"M_s = ∑ \frac{μ_i}{r_{is}^3}",
        r"\vec r_v = \frac{\vec M}{M_s} = \frac{1}{M_s} ∑ \frac{μ_i \vec r_i}{r_{is}^3}",
        r"μ_v = r_{vs}^3 M_s",
    ),
    "II-4": (
        r"\frac{V_{is}}{r_{is}} = \frac{3 \vec r_{is} · \dot\vec r_{is}}{r_{is}^2}",
        r"\dot M_s = {− ∑ \frac{μ_i}{r_{is}^3} \frac{V_{is}}{r_{is}}}",
        r"\dot\vec M = ∑ \frac{μ_i}{r_{is}^3} {(\dot\vec r_i − \vec r_i \frac{V_{is}}{r_{is}})}",
        r"\dot\vec r_v = \frac{\dot\vec M − \vec r_v \dot M_s}{M_s}",
        r"\dot μ_v = μ_v {(\frac{V_{vs}}{r_{vs}} + \frac{\dot M_s}{M_s})}",
    ),
    "III-2": (r"\vec k = \vec r × \dot\vec r",),
    "III-3": (r"\vec e = {− \frac{\vec r}{r}} − \frac{\vec k × \dot\vec r}{μ}",),
    "III-4": (r"\vec e · \vec r = {− r} + \frac{k^2}{μ}",),
    "III-5": (r"\dot\vec r = \frac{μ}{k^2} \vec k × {(\vec e + \frac{\vec r}{r})}",),
    "III-6": (r"t_2 − t_1 = \frac{M_2 − M_1}{ω_M}",),
    "III-7, 12": (r"M_i = E_i − e X_i",),
    "III-8": (r"\vec n = \frac{\vec k × \vec e}{k e}",),
    "III-9": (
        r"b = \frac{k^2}{μ \sqrt{|1 − e^2|}} \if e ≠ 1",
        r"b_i = \frac{2}{r_i − k^2 / μ} \if e = 1",
    ),
    "III-10": (r"X_i = \frac{\vec n · \vec r_i}{b_i}",),
    "III-11": (r"ω_M = \frac{μ {(1 − e^2)}}{k b} \if e ≠ 1", r"ω_M = \frac{k}{2} \if e = 1"),
    "III-13": (
        r"E_i = \sin^{−1} X_i \if e < 1",
        r"E_i = \frac{{(X_i k^2 / μ)}^3}{3} \if e = 1",
        r"E_i = \sinh^{−1} X_i \if e > 1",
    ),
    "III-14": (r"E_i = {± π} − \sin^{−1} X_i \if r_i > a",),
    "III-15": (
        r"μ_{v,\av} = C_1 μ_{ve} + {(1 − C_1)} μ_{vB}",
        r"\dot\vec r_{v,\av} = \frac{\vec r_{ve} − \vec r_{vB}}{Δt}",
    ),
    "III-16": (
        r"μ_{ve} = μ_{vB} + \dot μ_{vB} Δt + \ddot μ_{v,\av} Δt^2",
        r"\vec r_{ve} = \vec r_{vB} + \dot\vec r_{vB} Δt + \ddot\vec r_{v,\av} Δt^2",
    ),
    "III-17": (
        r"\ddot μ_{v,\av} = \frac{μ_{ve} − μ_{vB} − \dot μ_{vB} Δt}{Δt^2}",
        r"\ddot\vec r_{v,\av} = \frac{\vec r_{ve} − \vec r_{vB} − \dot\vec r_{vB} Δt}{Δt^2}",
    ),
    "III-19": (r"Δt = \frac{C_2 r_{vs}}{V_{vs}}",),
    "III-20": (r"\vec r_2 = B {(\vec r_1 + Δτ \dot\vec r_1)} = B \vec σ",),
    "III-21": (r"B = \frac{k^2 / μ}{\vec e · \vec σ + σ}",),
    "III-22": (r"Δτ = Δt + κ Δt^2",),
    "III-23": (r"κ = \frac{Δτ − Δt_k}{Δt_k^2}",),
}
