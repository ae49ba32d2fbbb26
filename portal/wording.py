from collections.abc import Collection


def counted(count: int, noun: str) -> str:
    """`1 warning`, `1,200 warnings`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Collection[str], most: int = 10) -> str:
    """`A, B, and 3 more`."""
    rest = f", and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(sorted(names)[:most]) + rest
