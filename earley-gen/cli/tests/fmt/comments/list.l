/* The lexer. */
%%
  /* Decimal only. */
[0-9]+  { return NUMBER; } /* no sign */
[+;!]   return yytext[0];
[ \n]+  { /* nothing to do */ }
