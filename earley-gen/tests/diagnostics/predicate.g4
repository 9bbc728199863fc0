grammar predicate;
command: {isNew()}? 'new' | 'old';
