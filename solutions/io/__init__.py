"""Reading a user's file, and writing any file whole and safe to open in a spreadsheet."""
