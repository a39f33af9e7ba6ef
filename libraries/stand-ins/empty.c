// The source of a library that is only a name and a list of dependencies.
