"""A Report in; terminal text, Markdown, HTML and JUnit XML out."""
