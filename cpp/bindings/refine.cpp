#include <nanobind/stl/unique_ptr.h>

#include <stdexcept>

#include "bindings/problem.hpp"
#include "ged/refine/attempt.hpp"
#include "ged/refine/node_map.hpp"
#include "ged/refine/relaxation.hpp"
#include "ged/refine/star_bound.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;
using namespace graphkin::ged::refine;
using namespace nb::literals;

void build_model(Model* model, nb::handle problem) {
    const ged::Problem view = read_problem(problem);
    const nb::gil_scoped_release unlocked;
    new (model) Model(view);
}

Images read_images(const Model& model, const Input<int32_t>& array) {
    if (array.size() != model.source.label.size()) {
        throw std::invalid_argument("a node map needs one image for each source node");
    }
    return {array.data(), array.data() + array.size()};
}

Attempt read_attempt(nb::handle plan, double goal) {
    const auto real = [&](const char* name) { return nb::cast<double>(plan.attr(name)); };
    return {.seed = nb::cast<uint64_t>(plan.attr("seed")),
            .soft_steps = nb::cast<int>(plan.attr("soft_steps")),
            .least_share = real("least_share"),
            .release = real("release"),
            .reach = nb::cast<int>(plan.attr("reach")),
            .core_only = nb::cast<bool>(plan.attr("core_only")),
            .dense = {.starts = nb::cast<int>(plan.attr("dense_starts")),
                      .sweeps = real("dense_sweeps"),
                      .heat = real("dense_heat")},
            .growing = {.noise = real("noise"),
                        .trust = real("trust"),
                        .survey = nb::cast<int>(plan.attr("survey"))},
            .cooling = {.sweeps = real("sweeps"), .heat = real("heat"), .goal = goal}};
}

nb::object attempt(const Model& model, const Input<int32_t>& start, const nb::list& plans,
                   double goal, int workers, double seconds) {
    std::vector<Attempt> attempts;
    for (const nb::handle plan : plans) attempts.push_back(read_attempt(plan, goal));
    Images images = read_images(model, start);
    run_interruptible(seconds, [&](Stop& stop) {
        images = run_attempts(model, images, attempts, workers, stop);
    });
    return to_numpy(std::move(images));
}

nb::object merge_maps(const Model& model, const Input<int32_t>& first,
                      const Input<int32_t>& second) {
    return to_numpy(merge(model, read_images(model, first), read_images(model, second)));
}

nb::tuple bound_by_stars(const Model& model, bool labels, bool edges, double budget,
                         double seconds) {
    const Aspect aspect = labels && edges ? Aspect::both : labels ? Aspect::labels : Aspect::edges;
    StarBound result;
    run_interruptible(seconds,
                      [&](Stop& stop) { result = star_bound(model, aspect, budget, stop); });
    return nb::make_tuple(result.bound, to_numpy(std::move(result.images)), result.is_final);
}

// Empty if it cannot start within `capacity` and the time.
std::unique_ptr<Relaxation> relax(const Model& model, const Input<int32_t>& start,
                                  std::size_t capacity, double seconds) {
    const Images images = read_images(model, start);
    std::unique_ptr<Relaxation> result;
    run_interruptible(seconds, [&](Stop& stop) {
        result = std::make_unique<Relaxation>(model, capacity);
        if (!result->start(images, stop)) result.reset();
    });
    return result;
}

double ascend(Relaxation& relaxation, double heat, int sweeps, double seconds) {
    double bound = 0;
    run_interruptible(seconds, [&](Stop& stop) { bound = relaxation.ascend(heat, sweeps, stop); });
    return bound;
}

}  // namespace

NB_MODULE(refine, module) {
    add_isa_functions(module);
    nb::class_<Relaxation>(module, "Relaxation")
        .def_prop_ro("is_full", &Relaxation::is_full)
        .def_prop_ro("size", &Relaxation::size)
        .def("ascend", &ascend, "heat"_a, "sweeps"_a, "seconds"_a)
        .def("confident_pairs",
             [](const Relaxation& relaxation) { return to_numpy(relaxation.confident_pairs()); });
    nb::class_<Model>(module, "Model")
        .def("__init__", &build_model, "problem"_a, nb::keep_alive<1, 2>())
        .def_ro("total_price", &Model::total_price)
        .def("attempt", &attempt, "start"_a.noconvert(), "plans"_a, "goal"_a, "workers"_a,
             "seconds"_a)
        .def("relax", &relax, "start"_a.noconvert(), "capacity"_a, "seconds"_a,
             nb::keep_alive<0, 1>())
        .def("merge", &merge_maps, "first"_a.noconvert(), "second"_a.noconvert())
        .def("star_bound", &bound_by_stars, "labels"_a, "edges"_a, "budget"_a, "seconds"_a);
}
