// Seeing SimGrid's next event and holding its clock back, with no patch to SimGrid.
#pragma once

#include <functional>
#include <simgrid/s4u/Engine.hpp>
#include <stdexcept>
#include <utility>

namespace consort::detail {

/// A resource model with no resources. Once all actors are blocked, SimGrid asks its models how far the clock
/// may move. One that is not "idempotent" is asked last, and is told the span to the next activity, time-out
/// or profile event. `Engine::run_until` tells nothing, and announces the simulation's end at each return.
class Pacer : public simgrid::kernel::resource::Model {
 public:
  /// Takes the span to SimGrid's next event, and returns the span to move by.
  using Pace = std::function<double(double)>;

  /// The engine owns the result.
  static Pacer& Install(simgrid::s4u::Engine& engine, Pace pace) {
    for (auto* model : engine.get_all_models()) {
      if (model->next_occurring_event_is_idempotent()) continue;
      throw std::runtime_error("SimGrid's model \"" + model->get_name() +
                               "\" cannot tell its next event without running to it. Choose another network/model.");
    }
    const auto pacer = std::make_shared<Pacer>(std::move(pace));
    engine.add_model(pacer);
    return *pacer;
  }

  explicit Pacer(Pace pace) : Model("Consort"), pace_(std::move(pace)) {}

  /// From now on SimGrid goes its own way.
  void Release() { pace_ = nullptr; }

  bool next_occurring_event_is_idempotent() override { return false; }

  /// SimGrid asks again after each profile event that it applies, but the move is decided by then.
  double next_occurring_event(double span) override {
    return !pace_ || std::exchange(isMoving_, true) ? noOpinion : pace_(std::max(0.0, span));
  }

  void update_actions_state(double, double) override { isMoving_ = false; }

 private:
  static constexpr double noOpinion = -1;

  Pace pace_;
  bool isMoving_ = false;
};

}  // namespace consort::detail
