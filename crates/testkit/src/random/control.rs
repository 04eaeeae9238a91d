//! Random branches, loops, calls and returns.

use super::writer::Writer;

const DEEPEST_NESTING: u32 = 2;
/// No routine makes another call once it would run more instructions than this.
const COST_LIMIT: u32 = 600;
/// The globals from here up count loops, one for each routine and nesting.
const FIRST_COUNTER: usize = 20;
/// More than the smallest cache has.
const SWEPT_PAGES: u32 = 36;

impl Writer {
    pub fn block(&mut self, statements: u32) {
        for _ in 0..statements {
            match self.rng.u8(..24) {
                0..=3 if self.nesting < DEEPEST_NESTING => self.conditional(),
                4 if self.nesting < DEEPEST_NESTING => self.counted_loop(),
                5..=7 if self.may_call => self.call(),
                8 if self.may_leave && self.chance(2) => self.rare_exit(),
                9..=11 => self.trick(),
                12 if self.may_call && self.chance(2) => self.save_point(),
                13 | 14 => self.range_checks(),
                _ => self.data_statement(),
            }
        }
    }

    /// Tests one variable again and again, against bounds so near its value that one test may settle the next.
    fn range_checks(&mut self) {
        let centre = self.pick(&[0, 0, 1, 255, 256, -256, i16::MAX, i16::MIN]);
        let (tested, end) = (self.writable(), self.label());
        let value = self.masked(3, &centre.wrapping_sub(2).to_string());
        self.emit(format!("store &{tested} {value}"));
        for _ in 0..self.rng.u8(2..6) {
            let [bound, other] = [(); 2].map(|()| match self.rng.u8(..8) {
                0 => self.variable(),
                1 => self.pick(&[0, 1, 255, 256]).to_string(),
                _ => centre.wrapping_add(self.rng.i16(-3..3)).to_string(),
            });
            let test = self.pick(&[
                "jl % @",
                "jg % @",
                "jl @ %",
                "jg @ %",
                "je % @",
                "je % @ #",
                "jz %",
                "inc_chk &% @",
            ]);
            let (is_last, over) = (self.chance(2), self.label());
            let test = test.replace('%', &tested).replace('@', &bound).replace('#', &other);
            self.branch(&test, if is_last { &end } else { &over });
            let change =
                self.pick(&["", "", "", "inc &%", "sub % 2 -> %", "and % 0x7fff -> %", "store &% #"]);
            self.emit(change.replace('%', &tested).replace('#', &other));
            self.emit(format!("mul sum 3 -> sum; {over}: add sum {tested} -> sum"));
        }
        self.emit(format!("{end}:"));
    }

    /// A short block that leaves the stack `depth` high.
    pub fn inner_block(&mut self, depth: u32) {
        self.nesting += 1;
        let statements = self.rng.u32(1..4);
        self.block(statements);
        self.settle(depth);
        self.nesting -= 1;
    }

    /// An instruction that lacks only its branch.
    fn condition(&mut self) -> String {
        match self.rng.u8(..14) {
            0..=3 => format!("{} {} {}", self.pick(&["jl", "jg", "jg.var"]), self.operand(), self.operand()),
            4 => format!("jz {}", self.unknown()),
            5 => format!("test {} {}", self.operand(), self.operand()),
            6 | 7 => {
                let first = self.narrow();
                let others = (0..self.rng.u8(1..4)).map(|_| match self.chance(2) {
                    true => self.pick(&[0, 1, 2, 3, 255, 256, 257, -1]).to_string(),
                    false => self.operand(),
                });
                format!("je {first} {}", others.collect::<Vec<_>>().join(" "))
            }
            8 => format!("{} {} {}", self.pick(&["jl", "jg", "test"]), self.narrow(), self.operand()),
            9 => format!("{} &{} {}", self.pick(&["inc_chk", "dec_chk"]), self.writable(), self.operand()),
            10 if self.version >= 5 => format!("check_arg_count {}", self.rng.u8(..9)),
            11 if self.version >= 4 => {
                let (value, length) = (self.operand(), self.rng.u8(..40));
                let form = self.pick(&["", "1", "3", "0x81", "0x84"]);
                format!(
                    "scan_table {value} {} {length} {form} -> {}",
                    self.pick(&["heap", "rom"]),
                    self.target()
                )
            }
            _ => self.object_condition(),
        }
    }

    fn branch(&mut self, condition: &str, label: &str) {
        let kind = self.pick(&["?", "?~", "?", "?~", "??", "??~"]);
        self.emit(format!("{condition} {kind}{label}"));
    }

    fn conditional(&mut self) {
        let (otherwise, condition) = (self.label(), self.condition());
        self.branch(&condition, &otherwise);
        let before = self.depth;
        if self.chance(2) {
            self.inner_block(before);
            return self.emit(format!("{otherwise}:"));
        }
        // Both ways leave a value for what follows, or both use one up.
        let after = self.rng.u32(before.saturating_sub(1).max(self.floor)..=before + 1);
        let end = self.label();
        self.inner_block(after);
        self.emit(format!("jump ?{end}; {otherwise}:"));
        self.depth = before;
        self.inner_block(after);
        self.emit(format!("{end}:"));
    }

    fn counted_loop(&mut self) {
        let (floor, repeats, times) = (self.floor, self.repeats, self.rng.i16(2..6));
        let low = self.pick(&[0, 1, -2, 254, -257, i16::MAX - 6, i16::MIN + 1]);
        let high = low + times - 1;
        let (test, first, last) =
            if self.chance(2) { ("inc_chk", low, high) } else { ("dec_chk", high, low) };
        let counter = match self.writable() {
            _ if self.chance(6) => "sp".to_owned(),
            local if local.starts_with('l') => local,
            _ => format!("g{}", FIRST_COUNTER + self.callees.len() * 2 + self.nesting as usize),
        };
        if counter == "sp" {
            self.emit(format!("push {first}"));
            self.depth += 1;
            self.floor = self.depth;
        } else {
            self.emit(format!("store &{counter} {first}"));
        }
        let top = self.label();
        self.emit(format!("{top}:"));
        self.reserved.push(counter.clone());
        self.repeats *= times as u32;
        self.inner_block(self.depth);
        self.reserved.pop();
        (self.floor, self.repeats) = (floor, repeats);
        self.emit(format!("{test} &{counter} {last} ?~{top}"));
    }

    /// Saves the game, if this is the point at which the program's countdown ends.
    pub fn save_point(&mut self) {
        if self.is_interactive {
            let (over, save) = (self.label(), if self.version <= 3 { "save" } else { "save -> sp; jz sp" });
            self.emit(format!("dec &countdown; jz countdown ?~{over}; {save} ?{over}; {over}:"));
        }
    }

    pub fn read(&mut self) {
        self.emit(match self.version {
            ..=4 => "read text parse",
            _ => "storeb text 1 0; read text parse -> spare_a",
        });
    }

    /// Once in the program, reads from so many pages that a small cache loses all that it had.
    pub fn sweep(&mut self) {
        let (top, over) = (self.label(), self.label());
        self.emit(format!("je round 1 ?~{over}; store &spare_a high_base"));
        self.emit(format!("{top}: loadw spare_a 0 -> sp; add sp sum -> sum; add spare_a 256 -> spare_a"));
        self.emit(format!("jl spare_a high_base+{} ?{top}; {over}:", SWEPT_PAGES * 256));
    }

    fn rare_exit(&mut self) {
        let (value, bits) = (self.unknown(), self.pick(&[3, 0x11, 0x0106, 0x8003]));
        if self.chance(3) {
            let exit = self.pick(&["rtrue", "rfalse"]);
            return self.emit(format!("test {value} {bits} ?{exit}"));
        }
        let (stay, depth) = (self.label(), self.depth);
        if self.version >= 5 && self.chance(2) {
            // It is rare enough that a guard is waiting.
            self.emit(format!("jz {value} ?{stay}; jz frame ?{stay}"));
            let value = self.operand();
            self.emit(format!("throw {value} frame"));
        } else {
            self.emit(format!("test {value} {bits} ?~{stay}"));
            self.leave();
        }
        self.depth = depth;
        self.emit(format!("{stay}:"));
    }

    /// Returns, whatever is left on the stack.
    pub fn leave(&mut self) {
        let code = match self.rng.u8(..8) {
            0 => self.pick(&["rtrue", "rfalse"]).to_owned(),
            1..=3 if self.depth > 0 => "ret_popped".to_owned(),
            _ => format!("ret {}", self.operand()),
        };
        self.emit(code);
    }

    /// Calls the routine being written, with one less in its first local.
    pub fn recurse(&mut self, name: &str) {
        let (done, first, second, target) = (self.label(), self.plain(), self.plain(), self.writable());
        self.emit(format!(
            "jz l1 ?{done}; sub l1 1 -> sp; call {name} sp {first} {second} -> {target}; {done}:"
        ));
    }

    fn call(&mut self) {
        let index = self.index(self.callees.len() + 1);
        match self.callees.get(index).map(|callee| callee.cost) {
            Some(cost) if self.cost + self.repeats * cost < COST_LIMIT => self.call_routine(index),
            _ if self.chance(2) => self.data_statement(),
            _ => self.call_operand("0"),
        }
    }

    pub fn call_routine(&mut self, index: usize) {
        self.cost += self.repeats * self.callees[index].cost;
        let (name, kinds) = (self.callees[index].name.clone(), self.callees[index].arguments.clone());
        match self.rng.u8(..8) {
            _ if !kinds.is_empty() => {
                // What is pushed last is the first to be used.
                let mut arguments: Vec<String> = kinds.iter().rev().map(|kind| self.argument(kind)).collect();
                arguments.reverse();
                let target = self.target();
                self.emit(format!("call {name} {} -> {target}", arguments.join(" ")));
            }
            0 | 1 | 4 if self.version >= 5 => {
                // `frame` is 0 unless a guard is waiting for a throw.
                let (first, second, target) = (self.plain(), self.plain(), self.writable());
                self.emit(format!("push frame; call {name}.guard {first} {second} -> {target}; pull &frame"));
            }
            2 => {
                let table = self.label();
                self.emit(format!(".static; {table}: .words {name} 0 {name} {name}; {}", self.section));
                let index = self.masked(3, "0");
                let routine = self.prepared(&format!("loadw {table} {index}"));
                self.call_operand(&routine);
            }
            3 => {
                self.emit(format!("push {name}"));
                self.call_operand("sp");
            }
            _ => self.call_operand(&name),
        }
    }

    fn call_operand(&mut self, routine: &str) {
        let count = if self.version >= 4 && self.chance(4) { self.rng.u8(4..8) } else { self.rng.u8(..4) };
        let arguments: Vec<String> = (0..count).map(|_| self.operand()).collect();
        let (stores, discards) = match count {
            0 if self.version >= 4 && !self.chance(4) => ("call_1s", "call_1n"),
            1 if self.version >= 4 && !self.chance(4) => ("call_2s", "call_2n"),
            ..4 => ("call_vs", "call_vn"),
            _ => ("call_vs2", "call_vn2"),
        };
        let operands = format!("{routine} {}", arguments.join(" "));
        let code = match self.chance(4) {
            true if self.version >= 5 => format!("{discards} {operands}"),
            true => format!("{stores} {operands} -> sp; pop"),
            false => format!("{stores} {operands} -> {}", self.target()),
        };
        self.emit(code);
    }
}
