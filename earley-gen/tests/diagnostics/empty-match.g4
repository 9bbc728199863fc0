grammar lines;
line: KEY REST;
KEY: [a-z]+ ':' -> pushMode(VALUE);
mode VALUE;
REST: ~'\n'* -> popMode;
