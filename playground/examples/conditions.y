/* Conditions of a filter. The lexer is in the other file, and no action runs. */

%token NAME NUMBER COMPARE
%left OR
%left AND
%precedence NOT

%%

condition: condition OR condition   { $$ = $1 || $3; }
         | condition AND condition  { $$ = $1 && $3; }
         | NOT condition            { $$ = !$2; }
         | '(' condition ')'        { $$ = $2; }
         | value COMPARE value
         | NAME
         ;

value: NAME | NUMBER ;
