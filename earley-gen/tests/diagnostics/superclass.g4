grammar superclass;
options { superClass = Indentation; }
tokens { INDENT }
block: ':' INDENT;
