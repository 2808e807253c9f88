// The conditions that a SimGrid program waits for.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <utility>

namespace consort::detail {

class Conditions {
 public:
  /// Never zero, and never used twice.
  using Id = std::uint64_t;

  Id Add(std::function<bool()> holds, std::function<void()> callback) {
    waiting_[++newest_] = {std::move(holds), std::move(callback)};
    return newest_;
  }

  void Drop(Id id) { waiting_.erase(id); }
  void Clear() { waiting_.clear(); }

  /// Drops and calls back each that holds, oldest first, and returns whether there was any. Callbacks may drop
  /// others, and those that they add wait for the next call.
  bool Fire() {
    bool hasFired = false;
    const Id last = newest_;
    for (auto at = waiting_.begin(); at != waiting_.end() && at->first <= last;) {
      const Id id = at->first;
      if (!at->second.holds()) {
        ++at;
        continue;
      }
      hasFired = true;
      waiting_.extract(at).mapped().callback();
      at = waiting_.upper_bound(id);
    }
    return hasFired;
  }

 private:
  struct Entry {
    std::function<bool()> holds;
    std::function<void()> callback;
  };

  std::map<Id, Entry> waiting_;
  Id newest_ = 0;
};

}  // namespace consort::detail
