lexer grammar TemplateLexer;

OPEN : '{{' -> pushMode(Hole) ;
TEXT : ~'{'+ | '{' ;

mode Hole;

CLOSE : '}}' -> popMode ;
DOT   : '.' ;
PIPE  : '|' ;
NAME  : [a-z_]+ ;
BLANK : [ \t]+ -> skip ;
