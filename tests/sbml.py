"""Small SBML files written for the tests, and libRoadRunner's answer for any SBML."""

import libsbml
import numpy as np
import roadrunner


def sbml(
    species,
    parameters=(),
    reactions=(),
    *,
    level=(3, 2),
    sizes=(("place", 1),),
    rules=(),
    rates=(),
    initial=(),
    functions=(),
    events=(),
    change=lambda model: None,
):
    """Reactions are (reactants, products, law[, local parameters]); events are (when, what)."""
    document = libsbml.SBMLDocument(*level)
    model, math = document.createModel(), libsbml.parseL3Formula
    changing = {*dict(rules), *dict(rates), *(name for _, what in events for name in what)}

    def add(create, name):
        element = create()
        element.setId(name)
        if hasattr(element, "initDefaults") and level[0] == 3:
            element.initDefaults()
        return element

    for name, formula in dict(functions).items():
        add(model.createFunctionDefinition, name).setMath(math(formula))
    for name, size in dict(sizes).items():
        place = add(model.createCompartment, name)
        place.setSize(size)
        place.setConstant(name not in changing)
    for name, start in species.items():
        start, place = start if isinstance(start, tuple) else (start, next(iter(dict(sizes))))
        each = add(model.createSpecies, name)
        each.setCompartment(place)
        each.setInitialConcentration(start)
    for name, value in dict(parameters).items():
        each = add(model.createParameter, name)
        each.setValue(value)
        each.setConstant(name not in changing)
    for formulas, create in ((rules, model.createAssignmentRule), (rates, model.createRateRule)):
        for name, formula in dict(formulas).items():
            rule = create()
            rule.setVariable(name)
            rule.setMath(math(formula))
    for name, formula in dict(initial).items():
        assignment = model.createInitialAssignment()
        assignment.setSymbol(name)
        assignment.setMath(math(formula))
    for number, (reactants, products, formula, *local) in enumerate(reactions, 1):
        reaction = add(model.createReaction, f"J{number}")
        for names, create in (
            (reactants, reaction.createReactant),
            (products, reaction.createProduct),
        ):
            for name in dict.fromkeys(names.split()):
                reference = create()
                reference.setSpecies(name)
                reference.setStoichiometry(names.split().count(name))
                reference.setConstant(True)
        law = reaction.createKineticLaw()
        law.setMath(math(formula))
        for name, value in (local[0] if local else {}).items():
            own = law.createLocalParameter() if level[0] == 3 else law.createParameter()
            own.setId(name)
            own.setValue(value)
    for number, (condition, assignments) in enumerate(events, 1):
        event = add(model.createEvent, f"E{number}")
        event.setUseValuesFromTriggerTime(True)
        trigger = event.createTrigger()
        trigger.setMath(math(condition))
        trigger.setPersistent(True)
        trigger.setInitialValue(False)
        for name, formula in assignments.items():
            assignment = event.createEventAssignment()
            assignment.setVariable(name)
            assignment.setMath(math(formula))
    change(model)
    return libsbml.writeSBMLToString(document)


def peer_run(text, days, selections):
    """A column for each selection, and a row for each day."""
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-14
    runner.integrator.maximum_time_step, runner.integrator.maximum_num_steps = 0.25, 10**6
    return np.array(runner.simulate(0, days, int(days) + 1, list(selections)))


def worst_error(ours, theirs):
    tops = np.maximum(np.abs(theirs).max(axis=0), 1e-12)
    return (np.abs(np.asarray(ours, dtype=float) - theirs).max(axis=0) / tops).max()
