//! Labels, and the values that the linker works out from them.

use crate::Segment;
use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};
use std::sync::Arc;

/// A place in a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// A global symbol, which appears in the symbol map.
    Named(Arc<str>),
    /// Made by [`Assembler::label`](crate::Assembler::label).
    Anonymous(u32),
    /// The first address of a segment.
    Start(Segment),
    /// The address after a segment.
    End(Segment),
}

impl From<&str> for Label {
    fn from(name: &str) -> Self {
        Self::Named(name.into())
    }
}

impl From<&&str> for Label {
    fn from(name: &&str) -> Self {
        Self::from(*name)
    }
}

impl From<&String> for Label {
    fn from(name: &String) -> Self {
        Self::from(name.as_str())
    }
}

impl From<&Label> for Label {
    fn from(label: &Label) -> Self {
        label.clone()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Anonymous(number) => write!(f, ".{number}"),
            Self::Start(segment) => write!(f, "start of {}", segment.0),
            Self::End(segment) => write!(f, "end of {}", segment.0),
        }
    }
}

/// A value that may depend on where labels end up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr(Node);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Node {
    Number(i64),
    Label(Label),
    Binary(Operator, Arc<(Expr, Expr)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    BitAnd,
    BitOr,
    /// The byte of the left value that the right one counts to.
    Byte,
}

impl Operator {
    fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Self::Add => left + right,
            Self::Sub => left - right,
            Self::Mul => left * right,
            Self::Div => left / right,
            Self::BitAnd => left & right,
            Self::BitOr => left | right,
            Self::Byte => (left >> (8 * right)) & 0xff,
        }
    }
}

impl Expr {
    /// Bits 0 to 7.
    pub fn low(self) -> Self {
        self.combine(Operator::Byte, 0.into())
    }

    /// Bits 8 to 15.
    pub fn high(self) -> Self {
        self.combine(Operator::Byte, 1.into())
    }

    /// Bits 16 to 23.
    pub fn bank(self) -> Self {
        self.combine(Operator::Byte, 2.into())
    }

    /// Sums are kept as `label + number`, so that two ways to write one address compare equal.
    fn combine(self, operator: Operator, right: Self) -> Self {
        match (&self.0, operator, &right.0) {
            (&Node::Number(left), _, &Node::Number(right)) => Self(Node::Number(operator.apply(left, right))),
            (_, Operator::Add, Node::Number(0)) => self,
            (_, Operator::Sub, &Node::Number(number)) => self + -number,
            (Node::Binary(Operator::Add, sum), Operator::Add, Node::Number(_)) => {
                sum.0.clone() + (sum.1.clone() + right)
            }
            _ => Self(Node::Binary(operator, Arc::new((self, right)))),
        }
    }

    pub(crate) fn evaluate(&self, address: &impl Fn(&Label) -> i64) -> i64 {
        match &self.0 {
            Node::Number(number) => *number,
            Node::Label(label) => address(label),
            Node::Binary(operator, sides) => {
                operator.apply(sides.0.evaluate(address), sides.1.evaluate(address))
            }
        }
    }

    pub(crate) fn for_each_label<'a>(&'a self, visit: &mut impl FnMut(&'a Label)) {
        match &self.0 {
            Node::Number(_) => {}
            Node::Label(label) => visit(label),
            Node::Binary(_, sides) => {
                sides.0.for_each_label(visit);
                sides.1.for_each_label(visit);
            }
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (operator, (left, right)) = match &self.0 {
            Node::Number(number @ ..10) => return write!(f, "{number}"),
            Node::Number(number) => return write!(f, "${number:02x}"),
            Node::Label(label) => return label.fmt(f),
            Node::Binary(operator, sides) => (operator, &**sides),
        };
        match (operator, &right.0) {
            (Operator::Byte, Node::Number(0)) => write!(f, "<{left}"),
            (Operator::Byte, Node::Number(1)) => write!(f, ">{left}"),
            (Operator::Byte, _) => write!(f, "^{left}"),
            (Operator::Add, Node::Number(..0)) => write!(f, "{left}{right}"),
            (Operator::Add, _) => write!(f, "{left}+{right}"),
            (Operator::Sub, _) => write!(f, "{left}-({right})"),
            (Operator::Mul, _) => write!(f, "({left})*({right})"),
            (Operator::Div, _) => write!(f, "({left})/({right})"),
            (Operator::BitAnd, _) => write!(f, "({left}&{right})"),
            (Operator::BitOr, _) => write!(f, "({left}|{right})"),
        }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Into<Expr>> $name<T> for Expr {
            type Output = Self;
            fn $method(self, right: T) -> Self {
                self.combine(Operator::$name, right.into())
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor);

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Expr {
            fn from(number: $number) -> Self {
                Self(Node::Number(number as i64))
            }
        }
    )*};
}
numbers!(u8, u16, u32, usize, i32, i64, char, bool);

impl From<Label> for Expr {
    fn from(label: Label) -> Self {
        Self(Node::Label(label))
    }
}

impl From<&str> for Expr {
    fn from(name: &str) -> Self {
        Label::from(name).into()
    }
}

impl From<String> for Expr {
    fn from(name: String) -> Self {
        name.as_str().into()
    }
}

impl<T: Clone + Into<Expr>> From<&T> for Expr {
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}
