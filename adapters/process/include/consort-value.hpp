// A value on a Consort port, and its form on the wire of the process protocol. C++17.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace consort {

class Value;
using Bytes = std::vector<std::uint8_t>;
using Array = std::vector<Value>;
/// Fields in the order they were given.
using Object = std::vector<std::pair<std::string, Value>>;

/// Null, a boolean, a number, text (UTF-8), bytes, an array or an object.
class Value {
 public:
  Value() = default;
  Value(std::nullptr_t) {}
  template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
  Value(T number) {
    if constexpr (std::is_same_v<T, bool>) data_ = number;
    else if constexpr (std::is_integral_v<T>) data_ = widen(number);
    else data_ = static_cast<double>(number);
  }
  Value(const char* text) : data_(std::string(text)) {}
  Value(std::string text) : data_(std::move(text)) {}
  Value(Bytes bytes) : data_(std::move(bytes)) {}
  Value(Array items) : data_(std::move(items)) {}
  Value(Object fields) : data_(std::move(fields)) {}

  bool isNull() const { return data_.index() == 0; }

  /// As a number type, bool, std::string, Bytes, Array, Object or Value. Throws if it is something else, or
  /// if an integer type cannot hold it exactly.
  template <class T>
  std::conditional_t<std::is_arithmetic_v<T>, T, const T&> as() const {
    if constexpr (std::is_same_v<T, Value>) {
      return *this;
    } else if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, bool>) {
      if (auto* whole = std::get_if<std::int64_t>(&data_); whole && holds<T>(*whole)) return static_cast<T>(*whole);
      if (auto* real = std::get_if<double>(&data_); real && holds<T>(*real)) return static_cast<T>(*real);
    } else if (auto* held = std::get_if<T>(&data_)) {
      return *held;
    }
    throw std::runtime_error("the value " + toJson().substr(0, 80) + " is not of the type that the model asks for");
  }

  /// An object's field; null if it has none of this name.
  const Value& operator[](std::string_view name) const {
    static const Value absent;
    for (const auto& field : as<Object>()) {
      if (field.first == name) return field.second;
    }
    return absent;
  }

  std::string toJson() const {
    std::string json;
    write(json);
    return json;
  }

  /// Reads what Consort or `toJson` wrote: compact, valid JSON.
  static Value fromJson(std::string_view json) {
    Value value = read(json);
    value.untag();
    return value;
  }

 private:
  /// Beyond this, JSON's readers would round an integer.
  static constexpr std::int64_t exact = std::int64_t{1} << 53;
  static constexpr const char* hexDigits = "0123456789abcdef";

  template <class T>
  static std::int64_t widen(T integer) {
    const auto wide = static_cast<std::int64_t>(integer);
    if (std::is_signed_v<T> || wide >= 0) return wide;
    throw std::runtime_error(std::to_string(integer) + " does not fit a signed 64-bit integer");
  }

  /// A floating-point type takes any number, and may round it.
  template <class T, class Number>
  static bool holds(Number number) {
    if constexpr (std::is_floating_point_v<T>) {
      return true;
    } else if constexpr (std::is_integral_v<Number>) {
      return static_cast<Number>(static_cast<T>(number)) == number && (std::is_signed_v<T> || number >= 0);
    } else {
      const double end = std::ldexp(1.0, std::numeric_limits<T>::digits);
      return number == std::trunc(number) && number < end && number >= (std::is_signed_v<T> ? -end : 0);
    }
  }

  static bool looksTagged(const Object& fields) { return fields.size() == 1 && fields[0].first[0] == '$'; }

  void write(std::string& out) const {
    const auto tagged = [&](const char* tag, const std::string& body) { out += "{\"" + (tag + ("\":\"" + body)) + "\"}"; };
    if (isNull()) {
      out += "null";
    } else if (auto* truth = std::get_if<bool>(&data_)) {
      out += *truth ? "true" : "false";
    } else if (auto* whole = std::get_if<std::int64_t>(&data_)) {
      if (*whole > -exact && *whole < exact) out += std::to_string(*whole);
      else tagged("$integer", std::to_string(*whole));
    } else if (auto* real = std::get_if<double>(&data_)) {
      char digits[32];
      if (std::isfinite(*real)) out.append(digits, std::to_chars(digits, digits + sizeof digits, *real).ptr);
      else tagged("$number", std::isnan(*real) ? "NaN" : *real > 0 ? "Infinity" : "-Infinity");
    } else if (auto* text = std::get_if<std::string>(&data_)) {
      writeText(*text, out);
    } else if (auto* bytes = std::get_if<Bytes>(&data_)) {
      std::string hex;
      for (std::uint8_t byte : *bytes) hex += {hexDigits[byte >> 4], hexDigits[byte & 15]};
      tagged("$bytes", hex);
    } else if (auto* items = std::get_if<Array>(&data_)) {
      out += '[';
      for (const Value& item : *items) {
        if (&item != &items->front()) out += ',';
        item.write(out);
      }
      out += ']';
    } else {
      writeFields(as<Object>(), out);
    }
  }

  static void writeFields(const Object& fields, std::string& out) {
    out += looksTagged(fields) ? "{\"$object\":{" : "{";
    for (const auto& field : fields) {
      if (&field != &fields.front()) out += ',';
      writeText(field.first, out);
      out += ':';
      field.second.write(out);
    }
    out += looksTagged(fields) ? "}}" : "}";
  }

  static void writeText(const std::string& text, std::string& out) {
    out += '"';
    for (unsigned char c : text) {
      if (c < 0x20) out += {'\\', 'u', '0', '0', hexDigits[c >> 4], hexDigits[c & 15]};
      else if (c == '"' || c == '\\') out += {'\\', static_cast<char>(c)};
      else out += static_cast<char>(c);
    }
    out += '"';
  }

  static bool skip(std::string_view& in, std::string_view token) {
    if (in.substr(0, token.size()) != token) return false;
    in.remove_prefix(token.size());
    return true;
  }

  static Value read(std::string_view& in) {
    if (skip(in, "null")) return {};
    if (skip(in, "true")) return true;
    if (skip(in, "false")) return false;
    if (in.at(0) == '"') return readText(in);
    if (skip(in, "[")) {
      Array items;
      for (; !skip(in, "]"); skip(in, ",")) items.push_back(read(in));
      return items;
    }
    if (!skip(in, "{")) return readNumber(in);
    Object fields;
    for (; !skip(in, "}"); skip(in, ",")) {
      std::string name = readText(in);
      skip(in, ":");
      fields.emplace_back(std::move(name), read(in));
    }
    return fields;
  }

  /// Replaces each tagged object with what it stands for.
  void untag() {
    if (auto* items = std::get_if<Array>(&data_)) {
      for (Value& item : *items) item.untag();
    }
    auto* fields = std::get_if<Object>(&data_);
    if (fields && looksTagged(*fields)) {
      const auto [tag, body] = std::move(fields->front());
      if (tag == "$number") data_ = std::strtod(body.as<std::string>().c_str(), nullptr);
      else if (tag == "$integer") data_ = parse<std::int64_t>(body.as<std::string>(), 10);
      else if (tag == "$bytes") data_ = fromHex(body.as<std::string>());
      else data_ = body.as<Object>();
      fields = std::get_if<Object>(&data_);
    }
    if (!fields) return;
    for (auto& field : *fields) field.second.untag();
  }

  static Bytes fromHex(std::string_view hex) {
    Bytes bytes(hex.size() / 2);
    for (std::size_t at = 0; at < bytes.size(); at++) bytes[at] = parse<std::uint8_t>(hex.substr(2 * at, 2), 16);
    return bytes;
  }

  template <class T>
  static T parse(std::string_view digits, int base) {
    T number{};
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number, base).ec == std::errc{}) return number;
    throw std::runtime_error(std::string(digits) + " does not fit a signed 64-bit integer");
  }

  static Value readNumber(std::string_view& in) {
    double number = 0;
    const auto [end, error] = std::from_chars(in.data(), in.data() + in.size(), number);
    if (error != std::errc{}) throw std::runtime_error("bad JSON at " + std::string(in.substr(0, 40)));
    in.remove_prefix(end - in.data());
    return std::abs(number) < exact && number == std::trunc(number) ? Value(static_cast<std::int64_t>(number)) : Value(number);
  }

  /// Consort escapes only control characters with \u, so each of those is one byte.
  static std::string readText(std::string_view& in) {
    std::string text;
    std::size_t at = 1;
    for (char c; (c = in.at(at++)) != '"'; text += c) {
      if (c != '\\') continue;
      c = in.at(at++);
      const std::size_t known = std::string_view("bfnrt").find(c);
      if (known != std::string_view::npos) {
        c = "\b\f\n\r\t"[known];
      } else if (c == 'u') {
        c = static_cast<char>(parse<int>(in.substr(at, 4), 16));
        at += 4;
      }
    }
    in.remove_prefix(at);
    return text;
  }

  std::variant<std::monostate, bool, std::int64_t, double, std::string, Bytes, Array, Object> data_;
};

}  // namespace consort
