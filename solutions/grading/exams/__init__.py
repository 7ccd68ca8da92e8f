"""Exams in several versions: on paper with keys, and as a question bank for Moodle."""
