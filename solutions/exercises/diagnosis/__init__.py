"""Find the slip in a wrong answer that no listed misconception matches. See docs/exercises.md."""
