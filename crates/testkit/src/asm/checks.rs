//! `expect` and `finish`, with which a story tests itself.

use super::Parsed;
use super::program::Program;

/// Globals 100 to 102 hold the count, a result and a branch's outcome.
const ROUTINES: &str = r#"
.routine check.compare line found wanted
    inc &g100
    je found wanted ?rtrue
    print "line "; print_num line; print ": "; print_num found; print ", not "; print_num wanted
    new_line; rfalse
"#;

impl Program {
    pub fn expect(&mut self, tokens: &[&str]) -> Parsed<()> {
        let (tokens, taken) = match *tokens {
            [ref rest @ .., "?yes"] => (rest, Some("1")),
            [ref rest @ .., "?no"] => (rest, Some("0")),
            _ => (tokens, None),
        };
        let (tokens, result) = match *tokens {
            [ref rest @ .., "->", result] => (rest, Some(result)),
            _ => (tokens, None),
        };
        let code = format!("{} {}", tokens.join(" "), if result.is_some() { "-> g101" } else { "" });
        match (tokens, result, taken) {
            ([found, wanted], None, None) => return self.compare(found, wanted),
            (_, None, None) => return Err("there is nothing to expect".into()),
            (_, Some(_), None) => self.include(&code)?,
            (_, _, Some(taken)) => {
                let label = format!("check.{}", self.checks);
                self.include(&format!("store &g102 1; {code} ?{label}; store &g102 0; {label}:"))?;
                self.compare("g102", taken)?;
            }
        }
        result.map_or(Ok(()), |wanted| self.compare("g101", wanted))
    }

    fn compare(&mut self, found: &str, wanted: &str) -> Parsed<()> {
        self.checks += 1;
        self.include(&format!("call check.compare {} {found} {wanted} -> g102", self.line))
    }

    pub fn finish(&mut self) -> Parsed<()> {
        self.include(r#"print_num g100; print " checks^"; quit"#)
    }

    pub fn check_routines(&mut self) -> Parsed<()> {
        if self.checks == 0 { Ok(()) } else { self.include(ROUTINES) }
    }
}
