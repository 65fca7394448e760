"""The report of `rvgen lcg --analyze`."""

from functools import partial

from rvgen.reports.finding import Finding
from rvgen.reports.screen_text import Screen
from rvgen.reports.text_table import columns
from rvgen.variates.engines.lcg_analysis import LcgAnalysis


def lcg_report(analysis: LcgAnalysis) -> Finding:
    return Finding(analysis.as_dict(), partial(_lines, analysis), indented=True)


def _lines(analysis: LcgAnalysis, screen: Screen) -> list[str]:
    kind = "this modulus" if analysis.c else "this modulus with c = 0"
    most = "" if analysis.period == analysis.longest_period else f" is {analysis.longest_period}"
    conditions = [
        (c.condition, "yes" if c.holds else "no", f"({c.detail})") for c in analysis.hull_dobell
    ]
    spectra = [
        (str(s.dim), str(s.nu_squared), f"{s.spacing:.3g}", str(s.planes), f"{s.merit:.3f}")
        for s in analysis.spectral
    ]
    return [
        f"X' = ({analysis.a} X + {analysis.c}) mod {analysis.m}, from X = {analysis.seed}",
        f"period: {analysis.period} (the most for {kind}{most})",
        f"tail: {analysis.tail}",
        "",
        "Hull-Dobell holds: the period is m from every seed"
        if analysis.full_period
        else "Hull-Dobell fails: the period is below m",
        *columns(screen, conditions, indent="  "),
        "",
        "Spectral test: tuples lie on parallel planes; a merit of 1 is the best possible",
        *columns(screen, [("dim", "nu^2", "spacing", "planes", "merit"), *spectra], range(5), "  "),
    ]
