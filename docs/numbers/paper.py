"""What the manual quotes of the reproduction."""

from apwb_paper.article.results import Results
from apwb_paper.manual import number, percent
from apwb_paper.settings import ROOT


def numbers() -> dict[str, object]:
    results = Results(ROOT)
    values = results.beside_paper()
    return {
        "table_values": len(values),
        "tolerance": percent(results.tolerance),
        "round_off": number(values.gap[values.off > results.tolerance].max(), "up"),
    }
