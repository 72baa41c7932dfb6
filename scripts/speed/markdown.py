"""Prints tables in Markdown a row at a time, so that a long run shows its figures as they come."""

from collections.abc import Sequence


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_headings(*headings: str, n_labels: int = 1) -> None:
    """The columns after the labels are aligned right."""
    print_row(*headings)
    print_row(*["---"] * n_labels, *["---:"] * (len(headings) - n_labels))


def print_head(title: str, *headings: str) -> None:
    print(f"\n## {title}\n")
    print_headings(*headings)


def best_and_spread(times: Sequence[float], digits: int = 4) -> tuple[str, str]:
    return f"{min(times):.{digits}f}", f"{max(times) / min(times) - 1:.0%}"


def rounded(value: float, decimals: int) -> str:
    """Never rounds up to 100, which as a percentage promises that nothing was missed."""
    return f"{min(value, 100 - 10**-decimals) if value < 100 else value:.{decimals}f}"
