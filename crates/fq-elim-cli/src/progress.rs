//! A progress bar on a terminal, once the work has lasted a moment.

use std::io::{self, IsTerminal};
use std::time::Duration;

use fq_elim::Solver;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);

/// The bar, which clears itself when dropped.
pub(crate) struct Bar(Option<ProgressBar>);

impl Bar {
    pub(crate) fn new() -> Self {
        Self(io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {msg:16} {bar:40} {elapsed}")
                .expect("a valid template");
            let bar = ProgressBar::hidden().with_style(style).with_message("working");
            let later = bar.clone();
            std::thread::spawn(move || {
                std::thread::sleep(DELAY);
                if !later.is_finished() {
                    later.set_draw_target(ProgressDrawTarget::stderr());
                    later.enable_steady_tick(Duration::from_millis(100));
                }
            });
            bar
        }))
    }

    pub(crate) fn observe(&self, solver: Solver) -> Solver {
        let Some(bar) = self.0.clone() else { return solver };
        solver.progress(move |progress| {
            bar.set_message(progress.stage);
            bar.set_length(progress.total.max(1));
            bar.set_position(progress.done.min(progress.total));
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
