%%
[a-z]+  { if (is_type(yytext)) return TYPE; return NAME; }
";"     return ';';
