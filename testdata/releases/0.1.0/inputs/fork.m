function mgc = fork

mgc.temperature = 280; % K
mgc.gas_molar_mass = 0.018;
mgc.specific_heat_capacity_ratio = 1.3
mgc.sound_speed = 340;
mgc.units = 'si';
mgc.is_per_unit = 0;
mgc.base_pressure = 2; mgc.base_length = 3; mgc.base_flow = 0.5;

%% junction data
% id p_min p_max p_nominal junction_type status pipeline_name edi_id lat lon
mgc.junction = [
1 3000000 7000000 5000000 1 1 'it''s 100% ]' 1 50.5 4.5
2 0       7000000 0       0 1
3 2000000 7000000 0       0 1; 4 2000000 7000000 0 0 1 % two rows
5, 1000000, 3000000, 0, 0, 1
];

%column_names% elevation
mgc.junction_data = [0; 100; 0; 0; 0];

mgc.pipe = [
1 2 3 0.5 10000 0.01 0 6500000 1 0
2 1 3 0.5 10000 0.01 0 6500000 0
];

% id fr_junction to_junction c_ratio_min c_ratio_max power_max flow_min flow_max
mgc.compressor = [1 1 2 1 1.5 1e100 -50 50];

% id fr_junction to_junction status
mgc.valve = [
1 3 4 1
2 4 5 1
];
mgc.regulator = [1 4 5 0 1 0 100 1];

mgc.receipt = [1 1 0 80 40 1 1 1.25];
mgc.delivery = [1 5 0 30 10 0 1 0 'Town'];
mgc.transfer = [1 4 -2 6 0 1 1 3 2];
mgc.storage = [1 3 0.3 1000 0.01 9e6 100000 500000 0.8 0.5 2 1 0 4 0 5];
mgc.ne_pipe = [9 1 5 0.5 1000 0.01 0 7e6 1 10];
end
