"""Tables 1 and 2 in the paper's layout: a block for each ε, a pair of rows for each potential."""

import re

import pandas as pd

_MATHS = {"x": "x", "x**2/2": "x^2/2", "sin(2*pi*x)": r"\sin(2\pi x)"}


def to_latex(table: pd.DataFrame, caption: str) -> str:
    """A `table` environment that needs no package."""
    lines = [r"\begin{table}[ht]", r"\centering\small"]
    for index, (epsilon, block) in enumerate(table.groupby("epsilon", sort=False)):
        lines += [
            r"\begin{tabular}{|c|r|c|c|}",
            r"\hline",
            rf"\multicolumn{{4}}{{|c|}}{{$\varepsilon = {epsilon:g}$}} \\ \hline",
            r"$\phi$ & $N$ & Error in $\rho$ & Error in $q$ \\ \hline",
        ]
        for potential, rows in block.groupby("potential", sort=False):
            name = f"${_MATHS[potential]}$" if potential in _MATHS else _latex_text(potential)
            for row in rows.itertuples():
                errors = " & ".join(map(_error, (row.error_rho, row.error_q)))
                lines.append(rf"{name} & {row.cells} & {errors} \\")
                name = ""
            lines.append(r"\hline")
        lines.append(r"\end{tabular}" + ("\n\n\\medskip" if index % 2 else r"\hfill"))
    caption = caption.replace("_", r"\_")  # a scheme's name may have one
    return "\n".join([*lines, rf"\caption{{{caption}}}", r"\end{table}", ""])


def to_markdown(table: pd.DataFrame, caption: str) -> str:
    """The same blocks, with the paper's value and the ratio beside each of ours."""
    lines = [caption]
    for epsilon, block in table.groupby("epsilon", sort=False):
        lines += [
            "",
            rf"**$\varepsilon = {epsilon:g}$**",
            "",
            r"| $\phi$ | $N$ | Error in $\rho$ | paper | ratio | Error in $q$ | paper | ratio |",
            "|---|--:|--:|--:|--:|--:|--:|--:|",
        ]
        for potential, rows in block.groupby("potential", sort=False):
            name = potential_as_markdown(potential)
            for row in rows.to_dict("records"):
                cells = [name, str(row["cells"])]
                for field in ("rho", "q"):
                    paper, ratio = row[f"paper_error_{field}"], row[f"ratio_{field}"]
                    ours = row[f"error_{field}"]
                    cells.append(row["outcome"] if pd.isna(ours) else _error(ours))
                    cells += [_error(paper), "" if pd.isna(ratio) else f"{ratio:.5f}"]
                lines.append(f"| {' | '.join(cells)} |")
                name = ""
    return "\n".join([*lines, ""])


def potential_as_markdown(potential: str) -> str:
    return f"${_MATHS[potential]}$" if potential in _MATHS else markdown_text(potential)


def _error(value: float) -> str:
    return "" if pd.isna(value) else f"{value:.4E}"


def _latex_text(text: str) -> str:
    escaped = re.sub(r"[\\{}$&#^_%~]", lambda match: rf"\symbol{{{ord(match[0])}}}", text)
    return rf"\texttt{{{escaped}}}"


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_<>|\[\]$&~]", lambda match: "\\" + match[0], " ".join(text.split()))
