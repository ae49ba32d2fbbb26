"""Credit ratings, on one scale."""

_SCALE = (
    *(("AAA", "Aaa"), ("AA+", "Aa1"), ("AA", "Aa2"), ("AA-", "Aa3"), ("A+", "A1"), ("A", "A2"), ("A-", "A3")),
    *(("BBB+", "Baa1"), ("BBB", "Baa2"), ("BBB-", "Baa3"), ("BB+", "Ba1"), ("lower", "lower")),
)

STANDARD = [(grade, grade.replace("lower", "Lower")) for grade, _ in _SCALE]
MOODYS = [(grade, moodys.replace("lower", "Lower")) for grade, moodys in _SCALE]


def rank(grade: str) -> int:
    """The best is 0."""
    return [standard for standard, _ in _SCALE].index(grade)
