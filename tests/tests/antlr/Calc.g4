grammar Calc;

program: statements+=statement* EOF;
statement: name=NAME '=' value=expr ';' # Assign | 'say' TEXT ';' # Say;
expr
    : left=expr op=('*' | '/') right=expr # Product
    | expr '!'                            # Factorial
    | left=expr op=('+' | '-') right=expr # Sum
    | '(' expr ')'                        # Group
    | NUMBER                              # Number
    | {isDefined()}? NAME                 # Variable
    ;

NAME: [a-z]+;
NUMBER: [0-9]+;
QUOTE: '"' -> more, pushMode(QUOTED);
COMMENT: '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN);
BLANK: [ \n]+ -> skip;

mode QUOTED;
TEXT: '"' -> popMode;
LETTER: . -> more;
