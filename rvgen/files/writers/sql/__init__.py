"""SQL scripts and SQLite files, for one table or for several with keys."""
