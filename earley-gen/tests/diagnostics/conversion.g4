grammar conversion;
type: 'list' '<' type '>' | 'int' | '>>';
