<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>指定河川洪水予報</Title>
    <DateTime>2026-07-07T04:10:00Z</DateTime>
    <Status>訓練</Status>
    <EditorialOffice>高知河川国道事務所</EditorialOffice>
    <PublishingOffice>高知河川国道事務所 高知地方気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>仁淀川レベル３氾濫警報</Title>
    <ReportDateTime>2026-07-07T13:10:00+09:00</ReportDateTime>
    <TargetDateTime>2026-07-07T13:10:00+09:00</TargetDateTime>
    <EventID>880804000100</EventID>
    <InfoType>発表</InfoType>
    <Serial>2</Serial>
    <InfoKind>指定河川洪水予報</InfoKind>
    <InfoKindVersion>1.1_1</InfoKindVersion>
    <Headline>
      <Text>【警戒レベル３相当情報［洪水］】〔警戒レベル２から３相当に切替〕仁淀川では、避難判断水位に到達し、今後、氾濫危険水位に到達する見込み</Text>
      <Information type="指定河川洪水予報（予報区域）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="指定河川洪水予報（予報区域）">
            <Area>
              <Name>仁淀川</Name>
              <Code>880804000100</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（河川）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="河川">
            <Area>
              <Name>仁淀川</Name>
              <Code>8808040001</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（府県予報区等）">
        <Item>
          <Kind>
            <Name>レベル３氾濫警報</Name>
            <Code>30</Code>
            <Condition>レベル３氾濫警報（発表）</Condition>
          </Kind>
          <Areas codeType="気象情報／府県予報区・細分区域等">
            <Area>
              <Name>高知県</Name>
              <Code>390000</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
    </Headline>
  </Head>
  <Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
    <Warning type="指定河川洪水予報">
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル３相当】伊野基準観測所（吾川郡いの町）受け持ち区間　これは、高齢者等避難の発令の目安です。仁淀川の伊野基準観測所（吾川郡いの町）では、「避難判断水位」に到達しました。今後、「氾濫危険水位」に到達する見込みで、避難指示の発令の目安である警戒レベル４相当となる可能性があります。仁淀川では堤防決壊等による氾濫のおそれがあり、高知市、土佐市、いの町、佐川町、日高村では浸水するおそれがあります。市町村からの避難情報に十分注意するとともに、適切な防災行動をとってください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>仁淀川</Name>
            <Code>8808040001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>伊野</Name>
            <Code type="水位観測所">88080400010000009</Code>
            <Location>吾川郡いの町</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Name>浸水想定地区</Name>
          <Code>1</Code>
          <Status>対象地域</Status>
          <Property>
            <Type>浸水想定地区</Type>
            <Text>氾濫による浸水が想定される地区※</Text>
          </Property>
        </Kind>
        <Areas>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <Prefecture>高知県</Prefecture>
            <PrefectureCode>39000</PrefectureCode>
            <City>高知市</City>
            <CityCode>3920100</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <Prefecture>高知県</Prefecture>
            <PrefectureCode>39000</PrefectureCode>
            <City>土佐市</City>
            <CityCode>3920500</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <Prefecture>高知県</Prefecture>
            <PrefectureCode>39000</PrefectureCode>
            <City>いの町</City>
            <CityCode>3938600</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <Prefecture>高知県</Prefecture>
            <PrefectureCode>39000</PrefectureCode>
            <City>佐川町</City>
            <CityCode>3940200</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <Prefecture>高知県</Prefecture>
            <PrefectureCode>39000</PrefectureCode>
            <City>日高村</City>
            <CityCode>3941000</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
        </Areas>
      </Item>
    </Warning>
    <MeteorologicalInfos type="雨量情報">
      <MeteorologicalInfo>
        <DateTime>2026-07-07T13:10:00+09:00</DateTime>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <Text>多いところで1時間に47ミリの雨が降っています。</Text>
            </Property>
          </Kind>
        </Item>
      </MeteorologicalInfo>
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-07-07T01:00:00+09:00</DateTime>
            <Duration>PT12H0M</Duration>
            <Name>７日１時００分から７日１３時００分までの流域平均雨量</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-07-07T13:00:00+09:00</DateTime>
            <Duration>PT3H0M</Duration>
            <Name>７日１３時００分から７日１６時００分までの流域平均雨量の見込み</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <PrecipitationPart>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="1">248</jmx_eb:Precipitation>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="2">101</jmx_eb:Precipitation>
              </PrecipitationPart>
            </Property>
          </Kind>
          <Area>
            <Name>仁淀川流域</Name>
          </Area>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <MeteorologicalInfos type="水位・流量情報">
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-07-07T13:00:00+09:00</DateTime>
            <Name>現況</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-07-07T14:00:00+09:00</DateTime>
            <Name>１時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="3">
            <DateTime>2026-07-07T15:00:00+09:00</DateTime>
            <Name>２時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="4">
            <DateTime>2026-07-07T16:00:00+09:00</DateTime>
            <Name>３時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="5">
            <DateTime>2026-07-07T17:00:00+09:00</DateTime>
            <Name>４時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="6">
            <DateTime>2026-07-07T18:00:00+09:00</DateTime>
            <Name>５時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="7">
            <DateTime>2026-07-07T19:00:00+09:00</DateTime>
            <Name>６時間後</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">8.36</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">8.72</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">8.99</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">9.14</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">9.17</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">9.11</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">8.99</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">4</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>伊野</Name>
            <Code type="水位観測所">88080400010000009</Code>
            <Location>吾川郡いの町</Location>
          </Station>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <OfficeInfo>
      <Office type="水位関係">
        <Name>高知河川国道事務所</Name>
        <Code>22559</Code>
        <ContactInfo>国土交通省 高知河川国道事務所 調査課 088-832-0779</ContactInfo>
        <URI>https://www.river.go.jp/</URI>
      </Office>
      <Office type="気象関係">
        <Name>高知地方気象台</Name>
        <ContactInfo>気象庁 大阪管区気象台 気象防災部 予報課 06-6949-1300</ContactInfo>
        <URI>https://www.jma.go.jp/</URI>
      </Office>
    </OfficeInfo>
    <AdditionalInfo>
      <FloodForecastAddition>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>伊野</Name>
            <Code>88080400010000009</Code>
            <SubCityList>高知県高知市- 高知県土佐市- 高知県いの町- 高知県佐川町- 高知県日高村-</SubCityList>
            <Location>吾川郡いの町</Location>
          </Area>
          <ChargeSection>仁淀川
左岸：高知県吾川郡いの町加田字又四郎2473番の1地先から海まで
右岸：高知県高岡郡日高村下分字上ノ首2653番地から海まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">5.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">6.60</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">8.15</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">8.80</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="氾濫する可能性のある水位" unit="m" condition="有効">9.75</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
      </FloodForecastAddition>
    </AdditionalInfo>
  </Body>
</Report>
