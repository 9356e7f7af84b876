"""What ``explain``, ``diff`` and ``verify`` do and print."""
