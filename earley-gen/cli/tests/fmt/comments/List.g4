/**
 * Lists of words.
 */
grammar List; // combined

/** A whole text. */
list : item (',' item)* EOF ; // no last comma

item
    : WORD          # Plain  // the usual one
    // Brackets nest.
    | '(' item /* just one */ ')' # Nested
    |               # None   // left out
    ;

/// Letters only.
WORD : LETTER+ ; // any length

// Part of a word.
fragment LETTER : [a-z] ; // lower case

BLANK : ' ' -> skip ; // dropped
