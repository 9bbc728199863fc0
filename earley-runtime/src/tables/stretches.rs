use super::column::table;

table! {
    /// An automaton for the regular stretches of a scannerless grammar. Other grammars leave it empty.
    StretchTables {
        /// For each state, where its row starts in `cells`, or `NONE`.
        state_row: Column,
        /// Rows with a move for each class of ASCII characters.
        cells: Packed,
        /// A move is the next state, the token and its label, and then the alternative and label of each node
        /// around the token, from the inside. Move 0 is empty, and stands for none.
        move_lists: Column,
        moves: Column,
    }
}
