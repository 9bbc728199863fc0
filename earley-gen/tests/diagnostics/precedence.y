%left '+'
%%
e: e '+' e | e '*' e | 'n';
