//! What is known at a point in the program being written, and the operands that may be used there.

use fastrand::Rng;

/// Those that any statement may change. The first eight are also reached by computed numbers.
pub const GLOBALS: [&str; 11] = ["g0", "g1", "g2", "g3", "g4", "g5", "g6", "g7", "g127", "g128", "g239"];
const EDGES: [i16; 14] = [0, 1, -1, 2, 127, 128, 255, 256, 257, -128, -256, i16::MAX, i16::MIN, -32767];
const DEEPEST_STACK: u32 = 6;

pub struct Callee {
    pub name: String,
    /// About how many statements a call runs, at most.
    pub cost: u32,
}

pub struct Writer {
    pub rng: Rng,
    pub version: u8,
    pub source: String,
    pub callees: Vec<Callee>,
    labels: u32,

    // The rest describes the routine being written.
    pub locals: u8,
    /// Variables that count, and must be left alone.
    pub reserved: Vec<String>,
    /// The height of its stack.
    pub depth: u32,
    /// The part of the stack that must be left alone.
    pub floor: u32,
    pub nesting: u32,
    /// How often this point can be reached in one call.
    pub repeats: u32,
    pub cost: u32,
    pub may_call: bool,
    pub may_leave: bool,
    /// Reusing a variable is what makes operands alias results.
    recent: Option<String>,
}

impl Writer {
    pub fn new(rng: Rng, version: u8) -> Self {
        Self {
            rng,
            version,
            source: String::new(),
            callees: Vec::new(),
            labels: 0,
            locals: 0,
            reserved: Vec::new(),
            depth: 0,
            floor: 0,
            nesting: 0,
            repeats: 1,
            cost: 0,
            may_call: false,
            may_leave: true,
            recent: None,
        }
    }

    pub fn begin(&mut self, name: &str, locals: u8) {
        let mut header = format!(".routine {name}");
        for local in 1..=locals {
            let value = if self.version <= 4 && self.chance(2) { self.number() } else { 0 };
            header += &format!(" l{local}={value}");
        }
        self.emit(header);
        self.reserved.clear();
        (self.locals, self.depth, self.repeats, self.cost, self.recent) = (locals, 0, 1, 0, None);
    }

    pub fn emit(&mut self, line: impl AsRef<str>) {
        self.source += line.as_ref();
        self.source.push('\n');
        self.cost += self.repeats;
    }

    pub fn label(&mut self) -> String {
        self.labels += 1;
        format!("at{}", self.labels)
    }

    /// True one time in `times`.
    pub fn chance(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.u32(..choices.len() as u32) as usize]
    }

    pub fn number(&mut self) -> i16 {
        match self.rng.u8(..6) {
            0 | 1 => self.pick(&EDGES),
            2 => self.rng.i16(0..12),
            3 => self.rng.i16(0..256),
            4 => 1 << self.rng.u8(..16),
            _ => self.rng.i16(..),
        }
    }

    pub fn constant(&mut self) -> String {
        let prefix = if self.chance(10) { "w:" } else { "" };
        format!("{prefix}{}", self.number())
    }

    /// A local or global, to read.
    pub fn variable(&mut self) -> String {
        let variable = match self.recent.clone() {
            Some(recent) if self.chance(3) => recent,
            _ if self.locals > 0 && !self.chance(3) => format!("l{}", self.rng.u8(1..=self.locals)),
            _ => self.pick(&GLOBALS).to_owned(),
        };
        self.recent = Some(variable.clone());
        variable
    }

    /// A local or global, to write.
    pub fn writable(&mut self) -> String {
        let variable = self.variable();
        if self.reserved.contains(&variable) { self.pick(&GLOBALS).to_owned() } else { variable }
    }

    pub fn can_pop(&self) -> bool {
        self.depth > self.floor
    }

    /// A variable, or a value off the stack.
    pub fn unknown(&mut self) -> String {
        if self.can_pop() && !self.chance(3) {
            self.depth -= 1;
            return "sp".into();
        }
        self.variable()
    }

    pub fn operand(&mut self) -> String {
        if self.chance(3) { self.constant() } else { self.unknown() }
    }

    /// An operand that leaves the stack alone.
    pub fn plain(&mut self) -> String {
        if self.chance(3) { self.constant() } else { self.variable() }
    }

    /// Where to put a result. To be asked for after the operands.
    pub fn target(&mut self) -> String {
        if self.depth < DEEPEST_STACK && self.chance(2) {
            self.depth += 1;
            return "sp".into();
        }
        self.writable()
    }

    /// Computes `code` into an operand for the next instruction. If that is the stack, nothing may pop
    /// before it is used.
    pub fn prepared(&mut self, code: &str) -> String {
        let holder = if self.chance(2) { "sp".into() } else { self.writable() };
        self.emit(format!("{code} -> {holder}"));
        holder
    }

    /// A [`Self::prepared`] operand: an unknown value's bits under `mask`, plus `offset`.
    pub fn masked(&mut self, mask: u16, offset: &str) -> String {
        let source = self.unknown();
        if offset == "0" {
            return self.prepared(&format!("and {source} {mask}"));
        }
        self.emit(format!("and {source} {mask} -> sp"));
        self.prepared(&format!("add sp {offset}"))
    }

    /// Pushes, or pops into the checksum, until the stack is `depth` high.
    pub fn settle(&mut self, depth: u32) {
        for _ in depth..self.depth {
            self.emit("sub sp sum -> sum");
        }
        for _ in self.depth..depth {
            let value = self.plain();
            self.emit(format!("push {value}"));
        }
        self.depth = depth;
    }

    pub fn fold_locals(&mut self) {
        self.emit("mul sum 31 -> sp");
        for local in 1..=self.locals {
            self.emit(format!("sub l{local} sp -> sp"));
        }
        self.emit("pull &sum");
    }
}
