//! Each command's label, icon and shortcut, defined once for menus, buttons, keys and help.

use eframe::egui::{Context, Event, Key, KeyboardShortcut, Modifiers};
use lucide_icons::Icon;

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

/// Where a command's shortcut works, and its heading in the shortcut sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandScope {
    App,
    /// On a row of the device list or the library, where it comes before the picture's.
    Row,
    Tools,
    Picture,
    Frames,
}

struct CommandFacts {
    scope: CommandScope,
    label: &'static str,
    icon: Icon,
    shortcut: Option<KeyboardShortcut>,
}

/// Defines [`UiCommand`] from a table. Each line is `Name "Label" Icon [MODIFIERS Key];`, and the
/// shortcut may be left out.
macro_rules! commands {
    ($($scope:ident { $($name:ident $label:literal $icon:ident $([$modifiers:ident $key:ident])?;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum UiCommand { $($($name,)*)* }

        impl UiCommand {
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            fn facts(self) -> CommandFacts {
                match self {$($(
                    Self::$name => CommandFacts {
                        scope: CommandScope::$scope,
                        label: $label,
                        icon: Icon::$icon,
                        shortcut: shortcut!($($modifiers $key)?),
                    },
                )*)*}
            }
        }
    };
}

macro_rules! shortcut {
    () => {
        None
    };
    ($modifiers:ident $key:ident) => {
        Some(KeyboardShortcut::new($modifiers, Key::$key))
    };
}
commands! {
    App {
        New "New project" FilePlus [CTRL N];
        Open "Open project…" FolderOpen [CTRL O];
        Save "Save" Save [CTRL S];
        SaveAs "Save as…" SaveAll [CTRL_SHIFT S];
        Import "Import image…" ImagePlus [CTRL I];
        Language "Project language…" Languages;
        Demo "Try the demo" Sparkles;
        Quit "Quit" LogOut [CTRL Q];
        Undo "Undo" Undo2 [CTRL Z];
        Redo "Redo" Redo2 [CTRL_SHIFT Z];
        Send "Send" SendHorizontal [CTRL Enter];
        Traffic "Traffic" ArrowLeftRight [CTRL T];
        Overview "Overview" LayoutGrid [CTRL_SHIFT O];
        PreviousDevice "Previous device" ArrowUp [CTRL ArrowUp];
        NextDevice "Next device" ArrowDown [CTRL ArrowDown];
        PreviousTab "Previous tab" ArrowLeft [CTRL PageUp];
        NextTab "Next tab" ArrowRight [CTRL PageDown];
        AddDevice "Add a device…" Plus [CTRL D];
        AddGroup "New group…" Boxes [CTRL G];
        Find "Find my devices…" Search [CTRL F];
        Interrupt "Interrupt…" Siren [CTRL U];
        AllOff "All off" PowerOff;
        Shortcuts "Keyboard shortcuts" Keyboard [PLAIN F1];
        About "About Signalbox" Info;
    }
    Row {
        Rename "Rename…" TextCursorInput [PLAIN F2];
        Duplicate "Duplicate" CopyPlus [CTRL J];
        Remove "Delete" Trash2 [PLAIN Delete];
    }
    Tools {
        Pencil "Pencil" Pencil [PLAIN P];
        Eraser "Eraser" Eraser [PLAIN E];
        Line "Line" Slash [PLAIN L];
        Rectangle "Rectangle" Square [PLAIN R];
        Ellipse "Ellipse" Circle [PLAIN C];
        Fill "Fill" PaintBucket [PLAIN B];
        Pick "Colour picker" Pipette [PLAIN O];
        Select "Select and move" SquareDashed [PLAIN S];
        Stamp "Text and icon stamp" Type [PLAIN T];
    }
    Picture {
        Cut "Cut" Scissors [CTRL X];
        Copy "Copy" Copy [CTRL C];
        Paste "Paste" ClipboardPaste [CTRL V];
        SelectAll "Select all" SquareDashed [CTRL A];
        Deselect "Deselect" X [PLAIN Escape];
        Clear "Clear" BrushCleaning [PLAIN Delete];
        FlipSideways "Flip sideways" FlipVertical2 [PLAIN H];
        FlipVertically "Flip upside down" FlipHorizontal2 [PLAIN V];
        Invert "Invert" Contrast [PLAIN I];
        NudgeLeft "Nudge left" ArrowLeft [ALT ArrowLeft];
        NudgeRight "Nudge right" ArrowRight [ALT ArrowRight];
        NudgeUp "Nudge up" ArrowUp [ALT ArrowUp];
        NudgeDown "Nudge down" ArrowDown [ALT ArrowDown];
        Wrap "Wrap around when nudging" Repeat [PLAIN W];
        Flashing "Flashing" Zap [PLAIN F];
        ReadFromSign "Read from sign" ScanEye;
    }
    Frames {
        AddFrame "Add frame" Plus [PLAIN N];
        DuplicateFrame "Duplicate frame" CopyPlus [PLAIN D];
        DeleteFrame "Delete frame" Trash2 [SHIFT Delete];
        PreviousFrame "Previous frame" ChevronLeft [PLAIN PageUp];
        NextFrame "Next frame" ChevronRight [PLAIN PageDown];
        MoveFrameLeft "Move frame earlier" ArrowLeft [SHIFT PageUp];
        MoveFrameRight "Move frame later" ArrowRight [SHIFT PageDown];
        Onion "Onion skin" Layers2 [PLAIN K];
        PlayHere "Play here" Play [PLAIN A];
        Animate "Animate…" WandSparkles [PLAIN M];
    }
}

impl UiCommand {
    pub fn scope(self) -> CommandScope {
        self.facts().scope
    }

    pub fn label(self) -> &'static str {
        self.facts().label
    }

    pub fn icon(self) -> Icon {
        self.facts().icon
    }

    fn shortcut(self) -> Option<KeyboardShortcut> {
        self.facts().shortcut
    }

    /// Its shortcut as text, which is empty if it has none.
    pub fn keys(self, ctx: &Context) -> String {
        spelt(ctx, self.shortcut())
    }

    pub fn tooltip(self, ctx: &Context) -> String {
        let label = self.label().trim_end_matches('…');
        if self.shortcut().is_some() {
            format!("{label} ({})", self.keys(ctx))
        } else {
            label.into()
        }
    }

    fn for_key(key: Key, modifiers: Modifiers, wanted: &impl Fn(Self) -> bool) -> Option<Self> {
        let matches = |keys: KeyboardShortcut| {
            keys.logical_key == key && modifiers.matches_exact(keys.modifiers)
        };
        match key {
            // Ctrl+Y is Redo on Windows, and a Mac's delete key is Backspace.
            Key::Y if modifiers.matches_exact(CTRL) => Some(Self::Redo),
            Key::Backspace => Self::for_key(Key::Delete, modifiers, wanted),
            _ => Self::ALL
                .iter()
                .copied()
                .find(|&command| command.shortcut().is_some_and(matches) && wanted(command)),
        }
    }

    /// Takes the key presses that stand for `wanted` commands.
    pub fn pressed(ctx: &Context, wanted: impl Fn(Self) -> bool) -> Vec<Self> {
        let mut commands = Vec::new();
        ctx.input_mut(|input| {
            input.events.retain(|event| {
                let command = match *event {
                    Event::Key {
                        key,
                        modifiers,
                        pressed: true,
                        ..
                    } => Self::for_key(key, modifiers, &wanted),
                    Event::Cut => Some(Self::Cut),
                    Event::Copy => Some(Self::Copy),
                    _ => None,
                };
                if let Some(command) = command
                    && wanted(command)
                {
                    commands.push(command);
                    return false;
                }
                true
            });
        });
        commands
    }
}

/// Keys that choose one of a list by its number.
#[derive(Clone, Copy)]
pub enum NumberedShortcut {
    Preset,
    Tab,
}

impl NumberedShortcut {
    const KEYS: [Key; 9] = [
        Key::Num1,
        Key::Num2,
        Key::Num3,
        Key::Num4,
        Key::Num5,
        Key::Num6,
        Key::Num7,
        Key::Num8,
        Key::Num9,
    ];

    fn shortcut(self, index: usize) -> Option<KeyboardShortcut> {
        let modifiers = match self {
            Self::Preset => CTRL,
            Self::Tab => ALT,
        };
        Some(KeyboardShortcut::new(modifiers, *Self::KEYS.get(index)?))
    }

    /// The shortcut for `index` as text, which is empty past the ninth.
    pub fn keys(self, ctx: &Context, index: usize) -> String {
        spelt(ctx, self.shortcut(index))
    }

    pub fn pressed(self, ctx: &Context) -> Option<usize> {
        let is_pressed =
            |keys: KeyboardShortcut| ctx.input_mut(|input| input.consume_shortcut(&keys));
        (0..Self::KEYS.len()).find(|&index| self.shortcut(index).is_some_and(is_pressed))
    }
}

fn spelt(ctx: &Context, keys: Option<KeyboardShortcut>) -> String {
    keys.map(|keys| keys.format(&eframe::egui::ModifierNames::NAMES, ctx.os().is_mac()))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_shortcut_or_a_label() {
        for (at, command) in UiCommand::ALL.iter().enumerate() {
            for other in &UiCommand::ALL[..at] {
                assert_ne!(command.label(), other.label());
                let take_turns =
                    [other.scope(), command.scope()] == [CommandScope::Row, CommandScope::Picture];
                assert!(
                    command.shortcut().is_none()
                        || command.shortcut() != other.shortcut()
                        || take_turns,
                    "{command:?}, {other:?}"
                );
            }
        }
    }
}
