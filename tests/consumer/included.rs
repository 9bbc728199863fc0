earley_runtime::include_parser!("list");
earley_runtime::include_parser!("names");
earley_runtime::include_parser!("script");
