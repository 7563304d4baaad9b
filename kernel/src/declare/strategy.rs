//! Which definitions conversion unfolds first. It bears on speed alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Constant;

/// How readily conversion unfolds a constant, from most to least. It bears on speed alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Transparency {
    /// Before any other.
    Expand,
    /// Before those of a greater level. The default is 0.
    Level(i64),
    /// Only when there is nothing else to unfold.
    Opaque,
}

/// The constants whose [`Transparency`] is not the default. Cloning shares it.
#[derive(Clone, Default)]
pub struct Strategy {
    pub(crate) listed: Option<Arc<FxHashMap<Constant, Transparency>>>,
    pub(crate) by_height: bool,
}

impl Strategy {
    /// The constant of greater [height](Constant::height) is unfolded first.
    pub fn by_height() -> Strategy {
        Strategy { listed: None, by_height: true }
    }

    pub(crate) fn of(&self, constant: &Constant) -> Transparency {
        let level = if self.by_height { -i64::from(constant.height()) } else { 0 };
        let listed = self.listed.as_ref().and_then(|all| all.get(constant));
        listed.copied().unwrap_or(Transparency::Level(level))
    }
}

impl FromIterator<(Constant, Transparency)> for Strategy {
    fn from_iter<I: IntoIterator<Item = (Constant, Transparency)>>(levels: I) -> Strategy {
        Strategy { listed: Some(Arc::new(levels.into_iter().collect())), by_height: false }
    }
}
