"""Columns that take one layer from a time to its degree of consolidation."""

from collections.abc import Callable

from xlcreep.sheets.sheet import Column
from xlcreep.templates import plain


def degree_columns(
    prefix: str, elapsed: str, when: str, call: Callable[[str], str], suffix: str = ""
) -> list[Column]:
    """Tv and U, named with `prefix`. The portable edition shows the steps between them."""
    Tv, instant, upto, before = (
        f"[{prefix}{name}]" for name in ("Tv", "instant", "upto", "before")
    )

    def step(key: str, head: str, equation: str, formula: str) -> Column:
        return Column(prefix + key, head, equation, "0.0000", formula, when=when, only="portable")

    exact_ramp = 'AND([ramp]="exact",[Tc]>0.00000001*' + Tv + ")"
    return [
        Column(
            f"{prefix}Tv",
            f"Tv{suffix}",
            "cv·(t − ts)/d²",
            "0.0000",
            f"[cv]*MAX({elapsed},0)/[d]^2",
            when=when,
        ),
        step("read", "T′", "Tv − min(Tv, Tc)/2", f"{Tv}-MIN({Tv},[Tc])/2"),
        step(
            "instant",
            "U′(T′)",
            "1 − Σ 2/M²·exp(−M²·T′), or fitted",
            plain.instant_degree(f"[{prefix}read]"),
        ),
        step("upto", "I(Tv)", "I(T) = ∫U′dT", plain.degree_integral(Tv)),
        step(
            "before", "I(Tv − Tc)", "0 during the ramp", plain.degree_integral(f"MAX({Tv}-[Tc],0)")
        ),
        Column(
            f"{prefix}U",
            f"U{suffix}",
            "U′, or its mean over the ramp",
            "0.0000",
            f"IF({exact_ramp},({upto}-{before})/[Tc],{instant})",
            call(f"CONSOL_DEGREE({Tv},[Tc],[degree],[ramp])"),
            when,
        ),
    ]
