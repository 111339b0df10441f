//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use fq_elim::{Method, ZetaMethod};

/// Exact polynomial system solving over any finite field, and over the rationals.
#[derive(Debug, Parser)]
#[command(
    name = "fq-elim",
    version,
    after_help = "\
A file holds the variables, the field, and then equations and inequations:

  x, y
  2^61-1
  y^2 = x^3 + 7, x != 0

Exit status: 0 for an answer, 2 for bad input, 3 if a limit is reached or the method does not apply."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Ask(Question),
    /// Print a completion script for a shell
    #[command(after_help = "Example: fq-elim completions bash")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Subcommand)]
pub(crate) enum Question {
    /// Find a solution with coordinates in the field, or establish that there is none
    #[command(after_help = "Example: fq-elim point examples/surface.ms")]
    Point {
        #[command(flatten)]
        engine: Engine,
        #[command(flatten)]
        input: Input,
    },
    /// Find distinct random solutions
    #[command(after_help = "Example: fq-elim sample -n 5 examples/surface.ms")]
    Sample {
        /// How many
        #[arg(short = 'n', long, default_value_t = 10, value_name = "N")]
        count: usize,
        #[command(flatten)]
        engine: Engine,
        #[command(flatten)]
        input: Input,
    },
    /// List all solutions with coordinates in the field
    #[command(after_help = "Example: fq-elim points --projective examples/conic.ms")]
    Points {
        /// List the points of projective space, with 1 as first non-zero coordinate
        #[arg(long)]
        projective: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Count the solutions with coordinates in the field
    #[command(after_help = "Example: fq-elim count examples/conic.ms")]
    Count {
        /// Give only the leading term N*q^D
        #[arg(long)]
        estimate: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Decide without randomness whether there is a solution with coordinates in the field
    #[command(after_help = "Example: fq-elim solvable examples/surface.ms")]
    Solvable(Input),
    /// Describe all solutions over the algebraic closure
    #[command(after_help = "Example: fq-elim solve --multiplicities examples/tangent.ms")]
    Solve {
        /// Give the multiplicity of each point
        #[arg(long)]
        multiplicities: bool,
        /// Over the rationals, check the answer exactly and not only modulo primes
        #[arg(long)]
        exact: bool,
        #[command(flatten)]
        engine: Engine,
        #[command(flatten)]
        input: Input,
    },
    /// Decompose the solution set into irreducible components
    #[command(after_help = "Example: fq-elim components --equations examples/minors.ms")]
    Components {
        /// Give defining equations too
        #[arg(long)]
        equations: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Factor the file's only polynomial
    #[command(after_help = "Example: fq-elim factor --absolute examples/product.ms")]
    Factor {
        /// Also split each factor over the algebraic closure
        #[arg(long)]
        absolute: bool,
        /// Only group the factors by degree and splitting field, without randomness
        #[arg(long, conflicts_with = "absolute")]
        uniform: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Decide whether a univariate g, or g/h, permutes the field
    #[command(after_help = "Example: fq-elim is-permutation examples/sbox.ms")]
    IsPermutation(Input),
    /// Count the points of a curve y^2 + h(x)*y = f(x) and of its Jacobian
    #[command(after_help = "Example: fq-elim zeta examples/genus2.ms")]
    Zeta {
        /// Give only the Frobenius polynomial modulo L
        #[arg(long = "mod", value_name = "L")]
        modulus: Option<u64>,
        /// With torsion, use the action of Frobenius on torsion points alone
        #[arg(long, value_enum, default_value_t = Counting::Auto)]
        method: Counting,
        #[command(flatten)]
        input: Input,
    },
}

impl Question {
    pub(crate) fn input(&self) -> &Input {
        match self {
            Self::Point { input, .. }
            | Self::Sample { input, .. }
            | Self::Points { input, .. }
            | Self::Count { input, .. }
            | Self::Solvable(input)
            | Self::Solve { input, .. }
            | Self::Components { input, .. }
            | Self::Factor { input, .. }
            | Self::Zeta { input, .. }
            | Self::IsPermutation(input) => input,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct Input {
    /// The system, or - for standard input
    pub(crate) file: PathBuf,
    /// Print the answer as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Seed the random choices
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub(crate) seed: u64,
    /// Use this many threads, or one for each core with 0
    #[arg(long, default_value_t = 0, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub(crate) threads: u16,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Refuse any step that needs more memory than this
    #[arg(long, default_value_t = 4096, value_name = "MIB")]
    pub(crate) memory: u64,
}

impl Input {
    pub(crate) fn is_standard(&self) -> bool {
        self.file.as_os_str() == "-"
    }

    pub(crate) fn name(&self) -> &str {
        if self.is_standard() { "standard input" } else { self.file.to_str().unwrap_or("the file") }
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds that is not negative".into())
}

#[derive(Debug, Args)]
pub(crate) struct Engine {
    /// Force one engine, with no fall-back and no exhaustive search
    #[arg(long, value_enum, default_value_t = EngineName::Auto)]
    method: EngineName,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    Auto,
    Kronecker,
    Macaulay,
}

impl Engine {
    pub(crate) fn method(&self) -> Method {
        match self.method {
            EngineName::Auto => Method::Auto,
            EngineName::Kronecker => Method::Kronecker,
            EngineName::Macaulay => Method::Macaulay,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Counting {
    Auto,
    Torsion,
}

impl From<Counting> for ZetaMethod {
    fn from(counting: Counting) -> Self {
        match counting {
            Counting::Auto => Self::Auto,
            Counting::Torsion => Self::Torsion,
        }
    }
}
