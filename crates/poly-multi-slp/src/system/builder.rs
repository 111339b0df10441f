//! Systems from Rust operators.
//!
//! The builder writes its expressions in the input syntax, with a definition for each shared one,
//! and hands that to the parser. So both ways in obey the same rules and give the same system.

use std::collections::HashMap;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::error::Fault;
use super::lexer::{Kind, Lexer};
use super::{GroundField, ParseError, System};

/// Deeper expressions are cut by a definition, which bounds the recursion that writes them.
const MAX_INLINE_DEPTH: usize = 200;

/// A polynomial expression for a [`SystemBuilder`]. Clones share their value: an expression that
/// is used twice is computed once.
///
/// `+`, `-`, `*` and `/` take expressions, references to them and integers.
#[derive(Clone)]
pub struct Expr(Arc<Tree>);

struct Tree {
    head: Head,
    children: Vec<Expr>,
}

enum Head {
    /// A name or a natural number.
    Word(String),
    Binary(char),
    Negation,
    Power(u64),
}

impl Drop for Tree {
    /// Without recursion, as a long sum is a deep tree.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(Expr(child)) = orphans.pop() {
            if let Some(mut tree) = Arc::into_inner(child) {
                orphans.append(&mut tree.children);
            }
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer::new("s".into(), [self]);
        let text = writer.item(self);
        write!(f, "Expr({}{text})", writer.text)
    }
}

impl Expr {
    fn new(head: Head, children: Vec<Self>) -> Self {
        Self(Arc::new(Tree { head, children }))
    }

    fn word(word: impl ToString) -> Self {
        Self::new(Head::Word(word.to_string()), Vec::new())
    }

    /// This expression to a power.
    #[must_use]
    pub fn pow(&self, exponent: u64) -> Self {
        Self::new(Head::Power(exponent), vec![self.clone()])
    }

    fn key(&self) -> *const Tree {
        Arc::as_ptr(&self.0)
    }

    /// How tightly the expression's text holds together.
    fn precedence(&self) -> u8 {
        match self.0.head {
            Head::Binary('+' | '-') | Head::Negation => 0,
            Head::Binary(_) => 1,
            Head::Power(_) => 2,
            Head::Word(_) => 3,
        }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Expr {
            fn from(n: $integer) -> Self {
                let text = n.to_string();
                text.strip_prefix('-').map_or_else(|| Self::word(&text), |magnitude| -Self::word(magnitude))
            }
        }
    )*};
}

from_integers!(i32, i64, i128, u32, u64, u128, usize, BigInt, BigUint, &BigInt, &BigUint);

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:literal) => {
        operator!($name, $method, $symbol, impl<T: Into<Expr>> T: Expr, &Expr);
        operator!($name, $method, $symbol, impl Expr: i64);
        operator!($name, $method, $symbol, impl &Expr: i64);
    };
    ($name:ident, $method:ident, $symbol:literal, impl<T: Into<Expr>> T: $($left:ty),*) => {$(
        impl<T: Into<Expr>> $name<T> for $left {
            type Output = Expr;

            fn $method(self, right: T) -> Expr {
                Expr::new(Head::Binary($symbol), vec![self.into(), right.into()])
            }
        }
    )*};
    ($name:ident, $method:ident, $symbol:literal, impl $right:ty: $left:ty) => {
        impl $name<$right> for $left {
            type Output = Expr;

            fn $method(self, right: $right) -> Expr {
                Expr::from(self).$method(right)
            }
        }
    };
}

operator!(Add, add, '+');
operator!(Sub, sub, '-');
operator!(Mul, mul, '*');
operator!(Div, div, '/');

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        Expr::new(Head::Negation, vec![self])
    }
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -self.clone()
    }
}

impl std::iter::Sum for Expr {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or_else(|| 0.into())
    }
}

impl std::iter::Product for Expr {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.reduce(Mul::mul).unwrap_or_else(|| 1.into())
    }
}

/// Writes expressions, and before them the definitions that they need.
struct Writer {
    prefix: String,
    text: String,
    uses: HashMap<*const Tree, usize>,
    /// The depth of each visited expression's text; 0 once it has a name.
    depths: HashMap<*const Tree, usize>,
    names: HashMap<*const Tree, String>,
}

impl Writer {
    fn new<'a>(prefix: String, roots: impl IntoIterator<Item = &'a Expr>) -> Self {
        let (mut uses, mut stack) = (HashMap::new(), Vec::from_iter(roots));
        while let Some(expr) = stack.pop() {
            if *uses.entry(expr.key()).and_modify(|count| *count += 1).or_insert(1) == 1 {
                stack.extend(&expr.0.children);
            }
        }
        Self { prefix, text: String::new(), uses, depths: HashMap::new(), names: HashMap::new() }
    }

    /// Writes the definitions under `root`, and returns its own text.
    fn item(&mut self, root: &Expr) -> String {
        let mut stack = vec![root];
        while let Some(&expr) = stack.last() {
            let children = &expr.0.children;
            if let Some(child) = children.iter().find(|child| !self.depths.contains_key(&child.key())) {
                stack.push(child);
                continue;
            }
            stack.pop();
            let depth = |(k, child): (usize, &Expr)| {
                self.depths[&child.key()] + usize::from(k > 0 || !self.chains(expr))
            };
            let mut depth = children.iter().enumerate().map(depth).max().unwrap_or(0);
            let is_shared = self.uses[&expr.key()] > 1 && !children.is_empty();
            if (is_shared || depth > MAX_INLINE_DEPTH) && !self.names.contains_key(&expr.key()) {
                let name = format!("{}{}", self.prefix, self.names.len() + 1);
                let mut line = format!("{name} := ");
                self.write(&mut line, expr, 0);
                self.text.extend([line.as_str(), ",\n"]);
                self.names.insert(expr.key(), name);
            }
            depth *= usize::from(!self.names.contains_key(&expr.key()));
            self.depths.insert(expr.key(), depth);
        }
        let mut text = String::new();
        self.write(&mut text, root, 0);
        text
    }

    /// Whether `expr` is an operator whose left operand is written without recursion.
    fn chains(&self, expr: &Expr) -> bool {
        let Tree { head: Head::Binary(_), children } = &*expr.0 else { return false };
        matches!(children[0].0.head, Head::Binary(_))
            && children[0].precedence() == expr.precedence()
            && !self.names.contains_key(&children[0].key())
    }

    fn write(&self, text: &mut String, expr: &Expr, precedence: u8) {
        if let Some(name) = self.names.get(&expr.key()) {
            return text.push_str(name);
        }
        let bracketed = expr.precedence() < precedence;
        text.extend(bracketed.then_some('('));
        match &expr.0.head {
            Head::Word(word) => text.push_str(word),
            Head::Negation => {
                text.push('-');
                self.write(text, &expr.0.children[0], 1);
            }
            Head::Power(exponent) => {
                self.write(text, &expr.0.children[0], 3);
                text.push_str(&format!("^{exponent}"));
            }
            Head::Binary(_) => {
                let chain =
                    std::iter::successors(Some(expr), |link| self.chains(link).then(|| &link.0.children[0]));
                let chain: Vec<&Expr> = chain.collect();
                self.write(text, &chain[chain.len() - 1].0.children[0], expr.precedence());
                for link in chain.into_iter().rev() {
                    if let Head::Binary(symbol) = link.0.head {
                        text.push(symbol);
                        self.write(text, &link.0.children[1], expr.precedence() + 1);
                    }
                }
            }
        }
        text.extend(bracketed.then_some(')'));
    }
}

/// Makes a [`System`] without text.
///
/// ```
/// use ff_core::FieldSpec;
/// use poly_multi_slp::{System, SystemBuilder};
///
/// let mut builder = SystemBuilder::new(FieldSpec::prime(101u8.into())?);
/// let [x, y] = builder.variables(["x", "y"]);
/// builder.equation((&x * &y + 3).pow(5) - 2 * &y).inequation(x);
/// assert_eq!(builder.build()?, "x, y\n101\n(x*y+3)^5 - 2*y, x != 0".parse::<System>()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SystemBuilder {
    field: GroundField,
    variables: Vec<String>,
    /// Each expression, and whether it must vanish.
    constraints: Vec<(Expr, bool)>,
}

impl SystemBuilder {
    /// A system over this field, with no variables yet.
    pub fn new(field: impl Into<GroundField>) -> Self {
        Self { field: field.into(), variables: Vec::new(), constraints: Vec::new() }
    }

    /// Declares the next variable.
    pub fn variable(&mut self, name: &str) -> Expr {
        self.variables.push(name.into());
        Expr::word(name)
    }

    /// Declares several variables.
    pub fn variables<const N: usize>(&mut self, names: [&str; N]) -> [Expr; N] {
        names.map(|name| self.variable(name))
    }

    /// The generator of the field, or `None` if the field is no algebraic extension.
    pub fn generator(&self) -> Option<Expr> {
        self.field.generator_name().map(Expr::word)
    }

    /// The parameters of a function field.
    pub fn parameters(&self) -> Vec<Expr> {
        self.field.parameters().iter().map(Expr::word).collect()
    }

    /// Adds `expr = 0`.
    pub fn equation(&mut self, expr: impl Into<Expr>) -> &mut Self {
        self.constraints.push((expr.into(), true));
        self
    }

    /// Adds `expr != 0`.
    pub fn inequation(&mut self, expr: impl Into<Expr>) -> &mut Self {
        self.constraints.push((expr.into(), false));
        self
    }

    /// The system so far.
    ///
    /// # Errors
    /// Where the parser would refuse it: no variables, a name that is invalid or repeated, a
    /// divisor that is zero or not constant, or a limit passed. The place is in the system's text.
    pub fn build(&self) -> Result<System, ParseError> {
        let is_name = |name: &str| {
            Lexer::new(name).is_ok_and(|lexer| lexer.kind() == Kind::Name && lexer.word() == name)
        };
        if let Some(name) = self.variables.iter().find(|name| !is_name(name)) {
            return Err(
                Fault { span: 0..name.len(), message: format!("`{name}` is not a valid name") }.locate(name)
            );
        }
        if self.variables.is_empty() {
            return Err(Fault { span: 0..0, message: "the system has no variables".into() }.locate(""));
        }
        let names = self.variables.iter().chain(self.field.parameters()).map(String::as_str);
        let names = names.chain(self.field.generator_name());
        let underscores =
            names.map(|name| name.len() - name.trim_start_matches('_').len()).max().unwrap_or(0);
        let mut writer =
            Writer::new("_".repeat(underscores + 1) + "s", self.constraints.iter().map(|(expr, _)| expr));
        writer.text = format!("{}\n{}\n", self.variables.join(", "), self.field);
        for (expr, vanishes) in &self.constraints {
            let item = writer.item(expr);
            writer.text.extend([item.as_str(), if *vanishes { ",\n" } else { " != 0,\n" }]);
        }
        writer.text.parse()
    }
}
