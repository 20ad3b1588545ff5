"""The equations in Excel 2016's own functions, for the portable edition. Each stands here once."""

from xlcreep.consolidation.terzaghi import END_OF_PRIMARY, FIT_SHIFT, FIT_SLOPE, SHORT_TIME
from xlcreep.methods.settlement.compression import LONGEST_TIME

_JOIN = "PI()/4*0.6^2"
_FITTED = '[degree]="fitted"'


def final_strain(stress1: str, stress2: str) -> str:
    return f"([Ce]*LOG10({stress2}/{stress1})+([Cc]-[Ce])*LOG10(MAX([pc],{stress2})/[pc]))/(1+[e0])"


EQUIVALENT_TIME = (
    f"IF([pc]<=[stress2],0,IF([Ca]=0,{LONGEST_TIME:G},MIN({LONGEST_TIME:G},"
    "[t0]*(EXP(MIN(300,([Cc]-[Ce])/[Ca]*LN([pc]/[stress2])))-1))))"
)
UPDATED_PC = "[pc]*10^((([total]-[strain_pc])*(1+[e0])-[Ce]*LOG10([stress2]/[pc]))/([Cc]-[Ce]))"
END_OF_PRIMARY_TV = (
    f"IF({_FITTED},-{FIT_SLOPE}*LOG10(1-{END_OF_PRIMARY})-{FIT_SHIFT},"
    f"4/PI()^2*LN(8/PI()^2/(1-{END_OF_PRIMARY})))"
)


def creep_cycles(age: str, since: str, te: str) -> str:
    """The logarithm in every creep term."""
    return f"LOG10((MAX({age},{since})+{te})/({since}+{te}))"


def creep_weight(degree: str, beta: str = "[beta]") -> str:
    """Excel refuses 0^0."""
    return f"[alpha]*IF({beta}=0,1,MIN(MAX({degree},0),1)^{beta})"


def _fitted_rest(Tv: str) -> str:
    return f"10^(-MIN(({Tv}+{FIT_SHIFT})/{FIT_SLOPE},99))"


def instant_degree(Tv: str) -> str:
    """U′. `M` is the column of the series' roots."""
    return (
        f"IF({Tv}<IF({_FITTED},{_JOIN},{SHORT_TIME}),SQRT(4*{Tv}/PI()),1-IF({_FITTED},"
        f"{_fitted_rest(Tv)},SUMPRODUCT(2/[M:all]^2*EXP(-([M:all]^2)*{Tv}))))"
    )


def degree_integral(Tv: str) -> str:
    """The integral of U′ from 0 to Tv."""

    def early(T: str) -> str:
        return f"4/3*({T})^1.5/SQRT(PI())"

    fitted = (
        f"{early(_JOIN)}+{Tv}-{_JOIN}-{FIT_SLOPE}/LN(10)*({_fitted_rest(_JOIN)}-{_fitted_rest(Tv)})"
    )
    series = f"{Tv}-1/3+SUMPRODUCT(2/[M:all]^4*EXP(-([M:all]^2)*{Tv}))"
    return (
        f"IF({Tv}<IF({_FITTED},{_JOIN},{SHORT_TIME}),{early(Tv)},IF({_FITTED},{fitted},{series}))"
    )
