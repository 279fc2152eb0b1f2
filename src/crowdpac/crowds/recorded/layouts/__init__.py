"""Which column plays which role. A role is given only when it is certain; a doubt is an error."""
