%token NAME TYPE
%%
declaration: TYPE NAME ';';
