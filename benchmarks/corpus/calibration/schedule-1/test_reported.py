import functools

import schedule


def test_job_can_be_printed():
    remind = functools.partial(print, "Water the plants")
    job = schedule.Scheduler().every(3).days.do(remind)
    assert str(job).startswith("Job(interval=3, unit=days")
