programs = {}
programs += {'shape': files('shape.c')}
programs += {'cases': files('cases.c'), 'comparison': files('comparison.c')}
programs += {'library': files('library.c'), 'lubm': files('lubm.c')}
programs += {'closure': files('closure.c'), 'sets': files('sets.c')}
programs += {'closure-random': files('closure_random.c', 'naive_rules.c')}
programs += {'transitive-reduction': files('transitive_reduction.c')}
programs += {'strategies-random': files('strategies_random.c'), 'deep': files('deep.c')}
programs += {'named-graphs': files('named_graphs.c')}
programs += {'lowering': files('lowering.c')}
programs += {'equality-random': files('equality_random.c')}
programs += {'containment': files('containment.c')}
programs += {'real-ontologies': files('real_ontologies.c')}
programs += {'check': files('check.c')}
programs += {'owl-clauses': files('owl_clauses.c')}
programs += {'values': files('values.c')}

differential = files('differential.c', 'naive_closure.c', 'oracle.c', 'scenario.c')
foreach name : ['owl', 'rdfs', 'rules']
  programs += {name + '-random': files(name + '_random.c') + differential}
endforeach
