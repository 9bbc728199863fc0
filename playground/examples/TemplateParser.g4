// Text with holes in it. The lexer is in the other file.
parser grammar TemplateParser;

options { tokenVocab = TemplateLexer; }

template : (TEXT | hole)* EOF ;

hole : OPEN path (PIPE filters+=NAME)* CLOSE ;

path : NAME                 # Variable
     | path DOT field=NAME  # Field
     ;
