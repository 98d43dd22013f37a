//! The links and the anchors of one page, in HTML or in Markdown.

use std::collections::HashSet;

use html5gum::{DefaultEmitter, Token, Tokenizer};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

#[derive(Default)]
pub(super) struct Page {
    /// The targets of its links and images, as they are written.
    pub(super) links: Vec<String>,
    /// What may follow a `#` in a link to it.
    pub(super) anchors: HashSet<String>,
    /// Where it sends a browser on to, with the fragment. rustdoc does that for a re-exported item.
    pub(super) redirect: Option<String>,
}

impl Page {
    pub(super) fn from_html(text: &str) -> Self {
        let mut page = Self::default();
        page.add_html(text);
        page
    }

    /// The page as GitHub renders it.
    pub(super) fn from_markdown(text: &str) -> Self {
        let (mut page, mut heading) = (Self::default(), String::new());
        for event in Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Html(html) | Event::InlineHtml(html) => page.add_html(&html),
                Event::Start(Tag::Heading { .. }) => heading.clear(),
                Event::Text(words) | Event::Code(words) => heading.push_str(&words),
                Event::End(TagEnd::Heading(_)) => page.add_heading(&heading),
                _ => {}
            }
        }
        page
    }

    fn add_html(&mut self, text: &str) {
        // Without this, markup within a script would be read as tags.
        let mut emitter = DefaultEmitter::default();
        emitter.naively_switch_states(true);
        for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
            let Token::StartTag(tag) = token else { continue };
            for (name, value) in &tag.attributes {
                let value = || String::from_utf8_lossy(value).into_owned();
                match name.as_slice() {
                    b"href" => self.links.push(value()),
                    // rustdoc names scripts that it writes only if a trait has implementors.
                    b"src" if tag.name.as_slice() != b"script" => self.links.push(value()),
                    b"id" => self.anchors.extend([value()]),
                    b"content" => {
                        let target = value().strip_prefix("0;URL=").map(String::from);
                        self.redirect = self.redirect.take().or(target);
                    }
                    _ => {}
                }
            }
        }
    }

    /// GitHub's anchor is the heading in lower case, with hyphens for spaces and no punctuation. Those
    /// of repeated headings are numbered.
    fn add_heading(&mut self, heading: &str) {
        let mut plain = heading.to_lowercase().replace(' ', "-");
        plain.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        let (mut anchor, mut repeats) = (plain.clone(), 0);
        while !self.anchors.insert(anchor) {
            repeats += 1;
            anchor = format!("{plain}-{repeats}");
        }
    }
}
