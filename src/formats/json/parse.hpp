#pragma once

#include <functional>

#include "formats/json/value.hpp"

namespace glint {

/// Parses source.text: JSON with comments, in which a backslash that starts no escape is read as the slash
/// of a path. The result is not yet linked. Lists under source.bulk_keys are checked, but left unread.
/// Throws Error.
Json parse_json(JsonSource& source);

// These take a value whether it is unread or not. They need the text of its source.

/// Gives it its children, not yet linked. Those of a list are unread in their turn.
void open_json(Json& value, JsonStrings& strings);

std::size_t item_count(const Json& list);

/// An item and its strings may last only as long as the call that is given them.
void for_each_item(const Json& list, const std::function<void(const Json&)>& visit);

}  // namespace glint
