from school.grades import letter, term_mark


def test_letters():
    assert [letter(points) for points in (49, 50, 90)] == ["F", "D", "A"]


def test_few_marks_all_count():
    assert term_mark([60, 80]) == 70


def test_full_term():
    assert term_mark([70, 10, 80, 90]) == 80
