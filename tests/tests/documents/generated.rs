//! Generated parsers, which trace only a part of the text at each edit.

earley_tests::on_each_engine! {
    "json";

    fn rows(count: usize) -> String {
        let row = |index| format!(r#"{{"id": {index}, "tags": ["é", [true, null]]}}"#);
        format!("[{}]", (0..count).map(row).collect::<Vec<_>>().join(",\n"))
    }

    #[test]
    fn random_edits() {
        let edit = |steps| crate::languages::edit(Json::parser().untyped(), &rows(150), &[rows(2)], "JSON", steps);
        // Errors all over the text leave the trace behind, so only short runs take much over.
        let (long, short) = (edit(100), edit(4));
        assert!(long.sound * 4 > long.steps && short.mostly_reused * 2 > short.sound, "{long:?} {short:?}");
    }

    #[test]
    fn a_document_has_typed_views_and_crosses_threads() {
        let mut document = Json::document("[1]".to_owned()).unwrap();
        document.edit(2..2, ", 2").unwrap();
        let document = std::thread::spawn(move || document).join().unwrap();
        let json::Value::Array(array) = document.tree().root() else { panic!("{document:?}") };
        assert_eq!(array.elements().len(), 2);
    }

    #[test]
    fn mending_a_text_takes_over_the_parse_from_before_it_broke() {
        let mut document = Json::document(rows(2000)).unwrap();
        let (first, at) = (document.tree().clone(), document.text().find("[true").unwrap());
        for (index, letter) in r#"["a"], "#.char_indices() {
            document.edit(at + index..at + index, &letter.to_string()).unwrap();
        }
        assert!(document.errors().is_empty());
        document.edit(at..at + 4, "").unwrap();
        assert_eq!(document.errors().len(), 1);
        document.edit(at..at + 3, "").unwrap();
        assert!(*document.tree() == first && document.__bytes_read() < 1000, "{}", document.__bytes_read());
    }

    #[test]
    fn a_text_that_is_mostly_one_token_is_left_to_generated_code() {
        let mut document = Json::document(format!(r#"[1, "{}"]"#, "a".repeat(50_000))).unwrap();
        document.edit(9..9, "b").unwrap();
        document.edit(1..2, "23").unwrap();
        assert_eq!(document.__bytes_read(), document.text().len());
        assert!(document.tree() == Json::recover(document.text()).unwrap().tree());
    }

    #[test]
    fn edits_catch_up_after_one_that_changes_all() {
        let mut document = Json::document(rows(2000)).unwrap();
        let length = document.text().len();
        document.edit_all([(0..0, "["), (length..length, "]")]).unwrap();
        let read: Vec<usize> = (0..42).map(|_| document.edit(9..10, "7").map(|()| document.__bytes_read()).unwrap()).collect();
        assert!(read[0] > length && read[0] < length * 11 / 10 && read[41] < 1000, "{read:?}");
        assert!(document.tree() == Json::recover(document.text()).unwrap().tree());
    }
}
