"""From the schema of a database to a spec whose rows keep its constraints."""
