"""Logs the numbered records that tests/records.py reads back."""

import os
import sys

import salz


def log_record(log, number):
    print(number, number * number * 7919 % 100003, "ok", sep=",", file=log)


def log_records(path, first, count, options):
    with salz.open(path, **options) as log:
        for number in range(first, first + count):
            log_record(log, number)


def remove_log(name):
    """Return how many files it had."""
    return len([os.remove(file) for file in os.listdir() if file.startswith(name)])


def loaded():
    return sorted(name for name in sys.modules if name.startswith("salz"))


def refusals(path):
    """Return what a log raises for bad data and a late write; and what it kept."""
    raised = []
    log = salz.open(path, "w")
    log.write("1,")
    for data in 5, "2\n", b"3\n":
        try:
            if data == b"3\n":
                log.close()
            log.write(data)
        except (TypeError, ValueError) as error:
            raised.append(type(error).__name__)
    with open(path, "rb") as file:
        return raised, file.read()
