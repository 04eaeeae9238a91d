//! Word wrap for text that arrives in pieces.

pub struct Wrapper {
    width: usize,
    /// The characters given out on this line.
    column: usize,
    /// The spaces and the word after them that are held back, until it is known whether they fit.
    spaces: usize,
    word: Vec<char>,
}

/// However wide the line, no more than this is held back.
const MAX_HELD: usize = 256;

impl Wrapper {
    pub fn new(width: usize) -> Self {
        Self { width, column: 0, spaces: 0, word: Vec::new() }
    }

    /// Takes more text, and gives what can now be shown.
    pub fn feed(&mut self, text: &str) -> String {
        let mut shown = String::new();
        for c in text.chars() {
            let word_ends = c == ' ' && !self.word.is_empty();
            if c == '\n' || word_ends || self.word.len() == self.width || self.held() == MAX_HELD {
                shown += &self.release();
            }
            match c {
                '\n' => {
                    shown.push('\n');
                    self.start_line();
                }
                ' ' => self.spaces += 1,
                _ => self.word.push(c),
            }
        }
        shown
    }

    /// Gives what is held back.
    pub fn release(&mut self) -> String {
        let room = self.width - self.column;
        let mut shown = String::new();
        if self.word.is_empty() {
            self.spaces = self.spaces.min(room);
        } else if self.held() > room {
            self.spaces = 0;
            if self.column > 0 {
                shown.push('\n');
                self.start_line();
            }
        }
        self.column += self.held();
        shown.extend(std::iter::repeat_n(' ', std::mem::take(&mut self.spaces)).chain(self.word.drain(..)));
        shown
    }

    /// Notes that the cursor has moved to a new line.
    pub fn start_line(&mut self) {
        self.column = 0;
    }

    pub fn is_at_line_start(&self) -> bool {
        self.column + self.held() == 0
    }

    fn held(&self) -> usize {
        self.spaces + self.word.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(width: usize, text: &str, expected: &str) {
        let mut wrapper = Wrapper::new(width);
        let shown: String = text.chars().map(|c| wrapper.feed(&c.to_string())).collect();
        assert_eq!(shown + &wrapper.release(), expected);
    }

    #[test]
    fn lines_break_between_words() {
        check(9, "one two three four", "one two\nthree\nfour");
        check(7, "one två\n  six", "one två\n  six");
        check(4, "a abcdefghi b", "a\nabcd\nefgh\ni b");
        check(4, "abcd  \n> ", "abcd\n> ");
    }

    #[test]
    fn text_is_unchanged_without_a_width() {
        let text = format!("{}{} \n\n>", " ".repeat(700), "x".repeat(700));
        check(usize::MAX, &text, &text);
    }
}
