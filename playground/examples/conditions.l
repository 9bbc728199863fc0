%option nodefault

%%

"or"         return OR;
"and"        return AND;
"not"        return NOT;
[<>]=?|[=!]= return COMPARE;
[a-z_]+      return NAME;
[0-9]+       return NUMBER;
[()]         return yytext[0];
[ \t\n]+     ;
