/* Sums. */
%{
/* This goes with the code. */
%}
%token NUMBER /* digits */
%left '+' /* the loosest */
%%
/// The whole text.
lines: /* empty */
     | lines line
     ;

line: sum end ';' {
      print($1); /* So does this. */
    } // printed
  // After a slip.
  | error ';'
  ;

end:
    /* nothing at all */
  | '!'
  ;

sum: sum '+' sum { $$ = $1 + $3; } /* added */
   | /* an operand */ NUMBER
   ;
%%
/* And this. */
