"""Writing a job's files so that nothing is ever lost."""
