//! Changes a text as a person would: only what must change does, and what is new is laid out like its neighbours.

use std::ops::Range;

use super::layout::{
    WIDEST_LINE, indent_at, indent_step, line_width, own_lines, reindented, start_of_comments_above, starts_its_line,
};
use super::tokens::{end_of_line, start_of_line};
use super::value::{Item, Value};

/// A new field goes before the first that comes later in this list. One that is not in it counts as `*`.
const FIELD_ORDER: [&str; 14] = [
    "version",
    "name",
    "title",
    "parent",
    "transform",
    "joint",
    "mesh",
    "material",
    "*",
    "near",
    "far",
    "children",
    "nodes",
    "pose",
];

fn rank(field: &str) -> Option<usize> {
    let place_of = |name: &str| FIELD_ORDER.iter().position(|known| *known == name);
    place_of(field).or(place_of("*"))
}

/// A text that is being changed. Values are given by where they start, which a change inside or after them leaves true.
pub(crate) struct Text(pub String);

impl Text {
    pub fn root(&self) -> Value<'_> {
        Value::root(&self.0)
    }

    pub fn at(&self, start: usize) -> Value<'_> {
        Value::at(&self.0, start)
    }

    pub fn replace(&mut self, value: usize, written: &str) {
        self.0.replace_range(self.at(value).span(), written);
    }

    /// Sets a field of a struct or an entry of a map, whose key is then in quotes. Returns where its value starts.
    pub fn set(&mut self, container: usize, key: &str, written: &str) -> usize {
        let name = Value::root(key).string().unwrap_or_else(|| key.to_owned());
        let items: Vec<Item> = self.at(container).items().collect();
        if let Some(item) = items.iter().find(|item| item.is_called(&name)) {
            let value = self.at(container).get(&name).unwrap_or(item.value).start;
            self.replace(value, written);
            return value;
        }
        let comes_before = |item: &Item| rank(item.key.map_or("", Value::written)) <= rank(key);
        let index = items.iter().rposition(comes_before).map_or(0, |last| last + 1);
        self.insert(container, index, &format!("{key}: {written}")) + key.len() + ": ".len()
    }

    /// Where the value of a field starts. One that is left out is first set to `empty`.
    pub fn get_or_set(&mut self, container: usize, field: &str, empty: &str) -> usize {
        match self.at(container).get(field) {
            Some(value) => value.start,
            None => self.set(container, field, empty),
        }
    }

    /// Sets a field, or with `None` takes it out.
    pub fn set_or_remove(&mut self, container: usize, field: &str, written: Option<&str>) {
        if let Some(written) = written {
            self.set(container, field, written);
            return;
        }
        let index = self.at(container).items().position(|item| item.is_called(field));
        if let Some(index) = index {
            self.remove(container, index);
        }
    }

    /// Takes out a field whose brackets hold nothing, not even a comment.
    pub fn remove_if_empty(&mut self, container: usize, field: &str) {
        let is_empty = |value: Value| value.written().chars().filter(|letter| !letter.is_whitespace()).count() == 2;
        if self.at(container).get(field).is_some_and(is_empty) {
            self.set_or_remove(container, field, None);
        }
    }

    /// Puts an item at this place among the others, and returns where it starts. Its own lines are not indented yet.
    pub fn insert(&mut self, container: usize, index: usize, item: &str) -> usize {
        let text = &self.0;
        let container = self.at(container);
        let Some(open) = container.open() else {
            return self.put(container.span().end, "(", item, ")");
        };
        let Some(neighbour) = container.items().take(index.max(1)).last() else {
            return self.put(open + 1, "", item, "");
        };
        let span = neighbour.span.clone();
        let indent = indent_at(text, span.start).to_owned();
        let item = &reindented(item, "", &indent);
        match (own_lines(text, &neighbour), index) {
            (Some(lines), 0) => self.put(start_of_comments_above(text, lines.start), &indent, item, ",\n"),
            (Some(lines), _) if neighbour.comma_end.is_some() => self.put(lines.end, &indent, item, ",\n"),
            (Some(lines), _) => {
                self.0.insert(span.end, ',');
                self.put(lines.end + 1, &indent, item, "\n")
            }
            (None, 0) => self.put(span.start, "", item, ", "),
            (None, _) => self.put(span.end, ", ", item, ""),
        }
    }

    /// [`insert`](Self::insert), in a container that first gets a line for each item if it has none.
    pub fn insert_line(&mut self, container: usize, index: usize, item: &str) -> usize {
        if self.at(container).items().next().is_some() {
            self.spread(container);
            return self.insert(container, index, item);
        }
        let text = &self.0;
        let close = self.at(container).span().end - 1;
        let outer = indent_at(text, container).to_owned();
        let inner = outer.clone() + indent_step(text);
        let item = &reindented(item, "", &inner);
        if starts_its_line(text, close) {
            self.put(start_of_line(text, close), &inner, item, ",\n")
        } else {
            self.put(close, &format!("\n{inner}"), item, &format!(",\n{outer}"))
        }
    }

    fn put(&mut self, place: usize, before: &str, item: &str, after: &str) -> usize {
        self.0.insert_str(place, &[before, item, after].concat());
        place + before.len()
    }

    /// Takes out an item, with its line if it has one to itself.
    pub fn remove(&mut self, container: usize, index: usize) {
        let earlier = index
            .checked_sub(1)
            .and_then(|earlier| self.at(container).items().nth(earlier));
        self.remove_after(container, earlier.map(|item| item.span.start));
    }

    /// Takes out the item after the one that starts at `earlier`, or else the first. It reads none before those.
    pub fn remove_after(&mut self, container: usize, earlier: Option<usize>) {
        let text = &self.0;
        let container = self.at(container);
        let first = earlier.or(container.open().map(|open| open + 1));
        let index = usize::from(earlier.is_some());
        let items: Vec<Item> = container.items_from(first).take(index + 2).collect();
        let item = &items[index];
        let after = item.comma_end.unwrap_or(item.span.end);
        let is_bare_comma = |gap: Range<usize>| text[gap].trim_matches(' ') == ",";
        let earlier_end = index.checked_sub(1).map(|earlier| items[earlier].span.end);
        let gone = match (own_lines(text, item), items.get(index + 1), earlier_end) {
            (Some(lines), ..) => lines,
            (_, Some(next), _) if is_bare_comma(item.span.end..next.span.start) => item.span.start..next.span.start,
            (.., Some(end)) if is_bare_comma(end..item.span.start) => end..item.span.end,
            _ => item.span.start..after,
        };
        self.0.replace_range(gone, "");
    }

    /// Takes out an item, and gives it back for [`paste`](Self::paste), with the comments above and after it.
    #[cfg(feature = "viewer")]
    pub fn cut(&mut self, container: usize, index: usize) -> Cutting {
        let text = &self.0;
        let Some(item) = self.at(container).items().nth(index) else {
            return Cutting::default();
        };
        let mut cutting = Cutting {
            item: self.copy(item.value.start),
            comments: Vec::new(),
        };
        match own_lines(text, &item) {
            Some(lines) => {
                let above = start_of_comments_above(text, lines.start);
                let after = &text[item.comma_end.unwrap_or(item.span.end)..lines.end];
                let comments = text[above..lines.start].lines().chain([after]).map(str::trim);
                cutting.comments = comments.filter(|line| !line.is_empty()).map(str::to_owned).collect();
                self.0.replace_range(above..lines.end, "");
            }
            None => self.remove(container, index),
        }
        cutting
    }

    /// Puts a cutting at this place in a list, and returns where its item starts.
    #[cfg(feature = "viewer")]
    pub fn paste(&mut self, list: usize, index: usize, cutting: &Cutting) -> usize {
        let start = self.insert_line(list, index, &cutting.item);
        let indent = indent_at(&self.0, start);
        let comments = cutting.comments.iter().map(|line| format!("{line}\n{indent}"));
        self.put(start, &comments.collect::<String>(), "", "")
    }

    /// A value's text, with no indentation.
    #[cfg(feature = "viewer")]
    pub fn copy(&self, value: usize) -> String {
        reindented(self.at(value).written(), indent_at(&self.0, value), "")
    }

    /// Makes a change inside a value, and then breaks its first line if that has become too long.
    pub fn change<T>(&mut self, value: usize, change: impl FnOnce(&mut Self) -> T) -> T {
        let did_fit = line_width(&self.0, value) <= WIDEST_LINE;
        let outcome = change(self);
        if did_fit {
            self.break_if_long(value);
        }
        outcome
    }

    /// Gives each item of a value its own line if they do not fit on one, and then does the same to the items.
    pub fn break_if_long(&mut self, value: usize) {
        if line_width(&self.0, value) > WIDEST_LINE && self.spread(value) {
            let items: Vec<usize> = self.at(value).items().map(|item| item.value.start).collect();
            for item in items.into_iter().rev() {
                self.break_if_long(item);
            }
        }
    }

    /// Gives each item its own line, unless the first has a later one already or comments lie between them.
    fn spread(&mut self, container: usize) -> bool {
        let text = &self.0;
        let value = self.at(container);
        let items: Vec<Item> = value.items().collect();
        let (Some(open), Some(first)) = (value.open(), items.first()) else {
            return false;
        };
        let close = value.span().end - 1;
        let ends = [open].into_iter().chain(items.iter().map(|item| item.span.end));
        let starts = items.iter().map(|item| item.span.start).chain([close]);
        let has_comments = ends.zip(starts).any(|(end, start)| text[end..start].contains('/'));
        if has_comments || first.span.start > end_of_line(text, open) {
            return false;
        }
        let outer = indent_at(text, container);
        let inner = outer.to_owned() + indent_step(text);
        let line = |item: &Item| {
            let written = reindented(&text[item.span.clone()], indent_at(text, item.span.start), &inner);
            format!("{inner}{written},\n")
        };
        let lines = format!("\n{}{outer}", items.iter().map(line).collect::<String>());
        self.0.replace_range(open + 1..close, &lines);
        true
    }
}

/// An item that has been taken out of its list.
#[cfg(feature = "viewer")]
#[derive(Default)]
pub(crate) struct Cutting {
    item: String,
    comments: Vec<String>,
}
