"""Every design answer at once, each put to the coupled solution, for the sheet and the report."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.methods.design import Choice, Designer, Service
from xlcreep.methods.simplified.flow import beyond_shortcuts
from xlcreep.model.errors import InputError

COUPLED_HEADING = "coupled, in service (m)"
SEARCHES = (
    "The surcharge, the wait and the spacing are each sought alone, all else being as typed. The "
    "surcharge goes on with the last fill, in place of any that the stages remove. The wait moves "
    "the removal and the opening. Stability is not checked."
)
# Key, wording and unit of each answer.
ANSWERS = (
    ("post_construction", "Post-construction settlement", "m"),
    ("time_to_settlement", "Day the target settlement is reached", "days"),
    ("time_to_degree", "Day the target degree is reached", "days"),
    ("surcharge", "Least surcharge that meets the limit", "kPa"),
    ("waiting_time", "Least wait after the last fill", "days"),
    ("drain_spacing", "Widest drain spacing", "m"),
)


@dataclass(frozen=True)
class Answer:
    """`coupled` is the coupled post-construction settlement (m) of the job with this answer."""

    key: str
    label: str
    unit: str
    value: float | None = None
    coupled: float | None = None
    note: str = ""
    meets_limit: bool | None = None


def design_answers(case: Case, asked: Criteria) -> list[Answer]:
    """Each answer, or a blank with the reason beside it."""
    site, fallen_back = case.site, asked.solver != "EVP" and beyond_shortcuts(case.site)
    asked = replace(asked, solver="EVP") if fallen_back else asked
    designer = Designer(site, case.method, asked.solver)
    limit, opening, end = asked.limit, asked.opening, asked.end

    def as_typed(opening: float, end: float) -> Choice:
        return Choice(designer.post_construction(opening, end), Service(site, opening, end))

    jobs: list[tuple[Callable[..., float | Choice], tuple[float | None, ...]]] = [
        (as_typed, (opening, end)),
        (designer.time_to_settlement, (asked.settlement,)),
        (designer.time_to_degree, (asked.degree,)),
        (designer.surcharge, (limit, opening, end)),
        (designer.waiting_time, (limit, end and end - (opening or 0.0))),
        (designer.drain_spacing, (limit, opening, end)),
    ]
    answers = []
    for names, (job, arguments) in zip(ANSWERS, jobs, strict=True):
        try:
            if None in arguments:
                answer = Answer(*names, note="not asked")
            elif isinstance(found := job(*arguments), Choice):
                answer = _checked(Answer(*names, found.value), found.service, case, asked)
            else:
                answer = Answer(*names, found)
        except InputError as error:
            answer = Answer(*names, note=str(error))
        if fallen_back and answer.value is not None:
            answer = replace(answer, note=f"{answer.note} by the coupled solution".strip())
        answers.append(answer)
    return answers


def _checked(answer: Answer, service: Service, case: Case, asked: Criteria) -> Answer:
    """The answer with the coupled solution beside it. A limit is met only if both meet it."""
    limit, shortcut = asked.limit, asked.solver
    searched = answer.key != "post_construction"
    own_meets = searched or (limit is not None and (answer.value or 0.0) <= limit)
    try:
        coupled = Designer(service.site, case.method, "EVP").post_construction(
            service.opening, service.end
        )
    except InputError as error:
        return replace(answer, note=f"NOT CONFIRMED: {error}", meets_limit=False if limit else None)
    answer = replace(answer, coupled=coupled)
    if limit is None:
        return answer if shortcut == "EVP" else replace(answer, note=f"coupled: {coupled:.3f} m")
    meets = own_meets and coupled <= limit
    note = f"{'within' if meets else 'EXCEEDS'} the limit of {limit:g} m"
    if shortcut == "EVP":
        note = "" if searched else note
    elif own_meets == (coupled <= limit):
        note += f" by {shortcut} and by the coupled solution, {coupled:.3f} m"
    elif own_meets:
        note += f" by the coupled solution, {coupled:.3f} m, though not by {shortcut}"
    else:
        note += f" by {shortcut}, though not by the coupled solution, {coupled:.3f} m"
    return replace(answer, note=note, meets_limit=meets)
