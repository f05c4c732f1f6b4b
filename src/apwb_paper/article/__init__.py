"""The replication article: article/source, filled in from the results, as Markdown and PDF."""
