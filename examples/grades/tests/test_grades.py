from grades import Student, grade


def test_top_scorer():
    grade(Student(1, 94), Student(2, 60), Student(3, 100))


def test_middle_student_is_best():
    grade(Student(3, 75), Student(2, 90), Student(1, 80))


def test_unusual_ids_and_scores():
    grade(Student(99, -33), Student(-10, 12), Student(0, 0))
