%token NUMBER
%left '+'
%left '*'
%%
e: e '+' e { $$ = $1 + $3; } | e '*' e { $$ = $1 * $3; } | NUMBER;
